package store

import (
	"errors"
	"io"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
)

// arrowEncoder writes the Arrow IPC file format, also called Feather, uncompressed so that a
// reader can map it into memory.
type arrowEncoder struct {
	file   *ipc.FileWriter
	schema *arrow.Schema
}

// position lets Arrow's writer ask where it is, which is all that it seeks for.
type position struct{ *sink }

func (p position) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return p.Tell(), nil
}

func newArrow(out *sink, columns []column) (encoder, error) {
	types := [...]arrow.DataType{number: arrow.PrimitiveTypes.Float64, integer: arrow.PrimitiveTypes.Int64, text: arrow.BinaryTypes.String}
	fields := make([]arrow.Field, len(columns))
	for i, c := range columns {
		fields[i] = arrow.Field{Name: c.name, Type: types[c.kind], Nullable: true}
	}
	schema := arrow.NewSchema(fields, nil)
	file, err := ipc.NewFileWriter(position{out}, ipc.WithSchema(schema))
	return &arrowEncoder{file, schema}, err
}

func (e *arrowEncoder) write(group []batch, rows int) error {
	builder := array.NewRecordBuilder(memory.DefaultAllocator, e.schema)
	defer builder.Release()
	builder.Reserve(rows)
	for _, b := range group {
		for i, c := range b.columns {
			appendCells(builder.Field(i), c, b.rows)
		}
	}
	record := builder.NewRecord()
	defer record.Release()
	return e.file.Write(record)
}

func appendCells(builder array.Builder, c cells, rows int) {
	switch b := builder.(type) {
	case *array.Int64Builder:
		for row := range rows {
			b.UnsafeAppend(int64(c.number(row)))
		}
	case *array.Float64Builder:
		for row := range rows {
			if x := c.number(row); defined(x) {
				b.UnsafeAppend(x)
			} else {
				b.AppendNull()
			}
		}
	case *array.StringBuilder:
		for row := range rows {
			if s := c.text(row); s != "" {
				b.Append(s)
			} else {
				b.AppendNull()
			}
		}
	}
}

func (e *arrowEncoder) close() error { return e.file.Close() }
