package sheet

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// uncalculated stands for a formula that was saved without its result, as scripts write them.
const uncalculated = "#FORMULA"

// storedCell is what a worksheet says of a cell, apart from its value.
type storedCell struct {
	row, column       int // from 1
	form              string
	style             int
	formula, hasValue bool
}

// applyCellTypes corrects the cells whose raw text does not tell what they are: numbers that are
// dates, numbers that are not open to a decimal comma, truth values and empty formulas.
func applyCellTypes(book *excelize.File, name string, rows []row) error {
	part, err := worksheetXML(book, name)
	if err != nil {
		return err
	}
	props, err := book.GetWorkbookProps()
	if err != nil {
		return err
	}
	from1904 := props.Date1904 != nil && *props.Date1904
	dateStyles := map[int]bool{}
	return eachStoredCell(part, func(s storedCell) {
		if s.row < 1 || s.row > len(rows) || s.column > len(rows[s.row-1].cells) {
			return
		}
		c := &rows[s.row-1].cells[s.column-1]
		switch {
		case s.formula && !c.is(filled) && (s.form != "str" || !s.hasValue):
			*c = cell{text: uncalculated, kind: faulty}
		case s.form == "b":
			*c = cell{text: strings.ToUpper(strconv.FormatBool(c.text == "1")), kind: words}
		case (s.form == "" || s.form == "n") && c.is(number):
			isDate, known := dateStyles[s.style]
			if !known {
				isDate = showsDate(book, s.style)
				dateStyles[s.style] = isDate
			}
			if c.kind = plainNumber; isDate {
				*c = dateCell(c.roughly(), from1904)
			}
		}
	})
}

func dateCell(serial float64, from1904 bool) cell {
	const lastSerial = 2_958_465 // 31 December 9999
	t, err := excelize.ExcelDateToTime(min(serial, lastSerial), from1904)
	if err != nil || serial > lastSerial {
		return cell{text: "#NUM!", kind: faulty}
	}
	return newCell(strings.TrimSuffix(t.Format(time.DateTime), " 00:00:00"))
}

// showsDate reports whether a style formats numbers as dates.
func showsDate(book *excelize.File, index int) bool {
	style, err := book.GetStyle(index)
	if err != nil {
		return false
	}
	if style.CustomNumFmt == nil {
		// The built-in formats of dates, with the East Asian ones; 32 and 33 are times of day.
		id := style.NumFmt
		return 14 <= id && id <= 17 || id == 22 || 27 <= id && id <= 31 || 34 <= id && id <= 36 || 50 <= id && id <= 58
	}
	code := formatLetters(strings.ToLower(*style.CustomNumFmt))
	return strings.ContainsAny(code, "yd") || strings.Contains(code, "mmm") || strings.Contains(strings.ReplaceAll(code, "general", ""), "ge")
}

// formatLetters strips a number format of literal text and of bracketed colours and locales.
func formatLetters(code string) string {
	var b strings.Builder
	for i := 0; i < len(code); i++ {
		switch code[i] {
		case '"':
			i += 1 + max(0, strings.IndexByte(code[i+1:], '"'))
		case '[':
			i += max(0, strings.IndexByte(code[i:], ']'))
		case '\\', '_', '*':
			i++
		default:
			b.WriteByte(code[i])
		}
	}
	return b.String()
}

// worksheetXML returns the part of the workbook that holds the named worksheet.
func worksheetXML(book *excelize.File, name string) ([]byte, error) {
	part := func(name string) []byte {
		stored, _ := book.Pkg.Load(name)
		content, _ := stored.([]byte)
		return content
	}
	var links struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		}
	}
	if err := xml.Unmarshal(part("xl/_rels/workbook.xml.rels"), &links); err != nil {
		return nil, fmt.Errorf("its list of parts is damaged: %w", err)
	}
	for _, sheet := range book.WorkBook.Sheets.Sheet {
		for _, link := range links.Relationship {
			if sheet.Name != name || link.ID != sheet.ID {
				continue
			}
			target, absolute := strings.CutPrefix(strings.ReplaceAll(link.Target, `\`, "/"), "/")
			if !absolute {
				target = path.Join("xl", target)
			}
			if content := part(target); content != nil {
				return content, nil
			}
		}
	}
	return nil, fmt.Errorf("the sheet %q is missing", name)
}

// eachStoredCell streams a worksheet's cells. excelize gives types and styles only after loading a
// whole sheet, with every empty cell up to the furthest, and its own stream takes damaged XML for
// the end of the data.
func eachStoredCell(part []byte, visit func(storedCell)) error {
	decoder := xml.NewDecoder(bytes.NewReader(part))
	var s storedCell
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch element := token.(type) {
		case xml.StartElement:
			if err := s.enter(element); err != nil {
				return err
			}
		case xml.EndElement:
			if element.Name.Local == "c" {
				visit(s)
			}
		}
	}
}

// enter notes the start of an element. A row or cell without a reference follows the one before.
func (s *storedCell) enter(element xml.StartElement) (err error) {
	attribute := func(name string) string {
		for _, a := range element.Attr {
			if a.Name.Local == name {
				return a.Value
			}
		}
		return ""
	}
	switch reference := attribute("r"); element.Name.Local {
	case "row":
		previous := s.row
		if *s = (storedCell{row: s.row + 1}); reference != "" {
			s.row, err = strconv.Atoi(reference)
		}
		if err == nil && s.row <= previous {
			return fmt.Errorf("row %d is out of order", s.row)
		}
	case "c":
		previous := s.column
		if *s = (storedCell{row: s.row, column: s.column + 1, form: attribute("t")}); reference != "" {
			s.column, _, err = excelize.CellNameToCoordinates(reference)
		}
		if style := attribute("s"); err == nil && style != "" {
			s.style, err = strconv.Atoi(style)
		}
		if err == nil && s.column <= previous {
			return fmt.Errorf("cell %s is out of order", reference)
		}
	case "f":
		s.formula = true
	case "v":
		s.hasValue = true
	}
	return err
}
