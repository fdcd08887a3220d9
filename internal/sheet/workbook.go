package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"

	"example.com/redd/internal/diag"
)

// maxUnzipped is the most that a workbook's parts may hold together.
const maxUnzipped = 512 << 20

// readWorkbook reads the chosen worksheet, or the only one that is visible and not empty.
func readWorkbook(source *diag.Source, raw []byte, set settings) (g grid, err error) {
	file := diag.Pos{Source: source}
	if set.Encoding != "" || set.Delimiter != "" {
		return g, diag.Errorf(file, "`encoding` and `delimiter` are for text files, but this is a workbook").Hintf("remove them")
	}
	defer func() {
		// excelize trusts a workbook's inner references, and panics on some broken ones.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil && !diag.IsMistake(err) {
			err = diag.Errorf(file, "the file cannot be read as an xlsx workbook: %v", err).Hintf("save it again as xlsx, or as CSV")
		}
	}()
	// With the two limits equal, excelize writes no temporary files.
	book, err := excelize.OpenReader(bytes.NewReader(raw), excelize.Options{
		RawCellValue: true, UnzipSizeLimit: maxUnzipped, UnzipXMLSizeLimit: maxUnzipped,
	})
	if err != nil {
		return g, err
	}
	defer book.Close() //nolint:errcheck // it is all in memory
	g = grid{source: source}
	if g.worksheet, err = chooseSheet(book, file, set.Sheet); err != nil {
		return g, err
	}
	var rows []row
	cells := 0
	err = eachRow(book, g.worksheet, func(texts []string) bool {
		r := row{line: int32(len(rows) + 1), cells: make([]cell, len(texts))}
		for j, text := range texts {
			r.cells[j] = newCell(text)
		}
		rows, cells = append(rows, r), cells+len(texts)
		return len(rows) != set.LastRow && cells <= maxCells && len(rows) <= maxRows
	})
	if err == nil {
		err = applyCellTypes(book, g.worksheet, rows)
	}
	if err != nil {
		return g, err
	}
	var all collector
	for _, r := range rows {
		if err := all.add(r); err != nil {
			return g, g.fileErrorf("%v", err)
		}
	}
	g.rows = all.rows
	return g, nil
}

// eachRow streams a worksheet's raw values from row 1, for as long as visit returns true.
func eachRow(book *excelize.File, name string, visit func(texts []string) bool) error {
	rows, err := book.Rows(name)
	if err != nil {
		return err
	}
	for rows.Next() {
		texts, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return err
		}
		if !visit(texts) {
			break
		}
	}
	return rows.Close()
}

func chooseSheet(book *excelize.File, file diag.Pos, wanted string) (string, error) {
	names := book.GetSheetList()
	if len(names) == 0 {
		return "", errors.New("it has no sheets")
	}
	if wanted != "" {
		if found := newFinder(names).find(wanted); len(found) == 1 {
			return names[found[0]], nil
		}
		return "", diag.Errorf(file, "there is no sheet %q", wanted).Hintf("the sheets are %s", list(names)).Suggest(wanted, names)
	}
	var used []string
	for _, name := range names {
		if visible, err := book.GetSheetVisible(name); err != nil || !visible {
			continue
		}
		cells := 0
		err := eachRow(book, name, func(texts []string) bool {
			if cells += len(texts); cells <= maxCells && strings.TrimFunc(strings.Join(texts, ""), invisible) == "" {
				return true
			}
			used = append(used, name)
			return false
		})
		if err != nil {
			return "", err
		}
	}
	switch len(used) {
	case 0:
		return "", diag.Errorf(file, "no visible sheet has any data").Hintf("the sheets are %s; name a hidden one with `sheet`", list(names))
	case 1:
		return used[0], nil
	}
	return "", diag.Errorf(file, "%d sheets have data: %s", len(used), list(used)).Hintf("choose one with `sheet`")
}
