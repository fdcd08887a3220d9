package store

import (
	"encoding/binary"

	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/metadata"
	"github.com/apache/arrow/go/v15/parquet/schema"
)

const (
	parquetMagic = "PAR1"
	pageBytes    = 64 << 10 // one block of Snappy, and small enough to stay in the cache
	pageStride   = 1024     // rows added between looks at a page's size
)

// parquetEncoder drives Arrow's page writer and metadata builders itself. Arrow's column writers
// spend several calls on each value to learn that it is not null, and its file writer drops the
// errors of its last writes. Pages are plain, since Arrow's dictionaries are not repeatable.
type parquetEncoder struct {
	out     *sink
	columns []column
	meta    *metadata.FileMetaDataBuilder
	groups  int16

	codec            compress.Codec
	page             page
	body, compressed []byte
}

func newParquet(out *sink, columns []column) (encoder, error) {
	fields := make(schema.FieldList, len(columns))
	for i, c := range columns {
		var logical schema.LogicalType = schema.NoLogicalType{}
		physical := parquet.Types.Double
		switch c.kind {
		case integer:
			physical = parquet.Types.Int64
		case text:
			logical, physical = schema.StringLogicalType{}, parquet.Types.ByteArray
		}
		var err error
		if fields[i], err = schema.NewPrimitiveNodeLogical(c.name, parquet.Repetitions.Optional, logical, physical, -1, -1); err != nil {
			return nil, err
		}
	}
	root, err := schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1)
	if err != nil {
		return nil, err
	}
	properties := parquet.NewWriterProperties(parquet.WithCompression(compress.Codecs.Snappy), parquet.WithDictionaryDefault(false))
	e := &parquetEncoder{out: out, columns: columns, meta: metadata.NewFileMetadataBuilder(schema.NewSchema(root), properties, nil)}
	if e.codec, err = compress.GetCodec(compress.Codecs.Snappy); err != nil {
		return nil, err
	}
	_, err = out.Write([]byte(parquetMagic))
	return e, err
}

func (e *parquetEncoder) write(group []batch, rows int) error {
	meta := e.meta.AppendRowGroup()
	var size int64
	for i := range e.columns {
		chunk := meta.NextColumnChunk()
		if err := e.writeChunk(chunk, group, i); err != nil {
			return err
		}
		size += chunk.Contents().MetaData.TotalUncompressedSize
	}
	meta.SetNumRows(rows)
	e.groups++
	return meta.Finish(size, e.groups-1)
}

func (e *parquetEncoder) writeChunk(chunk *metadata.ColumnChunkMetaDataBuilder, group []batch, column int) error {
	pages, err := file.NewPageWriter(e.out, compress.Codecs.Snappy, compress.DefaultCompressionLevel, chunk,
		e.groups, int16(column), memory.DefaultAllocator, false, nil, nil)
	if err != nil {
		return err
	}
	for _, b := range group {
		for from := 0; from < b.rows; from += pageStride {
			if len(e.page.values) >= pageBytes {
				if err := e.writePage(pages); err != nil {
					return err
				}
			}
			to := min(from+pageStride, b.rows)
			e.page.add(e.columns[column].kind, b.columns[column].slice(from, to), to-from)
		}
	}
	if err := e.writePage(pages); err != nil {
		return err
	}
	return pages.Close(false, false)
}

func (e *parquetEncoder) writePage(pages file.PageWriter) error {
	rows := e.page.rows
	e.body = e.page.take(e.body[:0])
	// The page writer's own Compress allocates for every page.
	e.compressed = e.codec.Encode(e.compressed[:cap(e.compressed)], e.body)
	_, err := pages.WriteDataPage(file.NewDataPageV1(memory.NewBufferBytes(e.compressed), int32(rows),
		parquet.Encodings.Plain, parquet.Encodings.RLE, parquet.Encodings.RLE, int32(len(e.body))))
	return err
}

func (e *parquetEncoder) close() error {
	footer, err := e.meta.Finish()
	if err != nil {
		return err
	}
	size, err := footer.WriteTo(e.out, nil)
	if err != nil {
		return err
	}
	_, err = e.out.Write(append(binary.LittleEndian.AppendUint32(nil, uint32(size)), parquetMagic...))
	return err
}
