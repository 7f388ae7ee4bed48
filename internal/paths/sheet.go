package paths

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// record is a row of cells that isn't empty.
type record struct {
	line  int
	cells []string
}

func (r record) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// filled returns the cells without the empty ones at the end.
func (r record) filled() []string {
	cells := r.cells
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// spreadsheetError matches #DIV/0!, #N/A, #WERT! and the #### of a narrow column.
var spreadsheetError = regexp.MustCompile(`^#([A-Z/0]+[!?]|N/?[AV]|##+)$`)

// isComment takes care that no row vanishes because a formula failed in its first cell.
func (r record) isComment() bool {
	return strings.HasPrefix(r.cells[0], "#") && (!spreadsheetError.MatchString(r.cells[0]) || len(r.filled()) == 1)
}

func withoutComments(records []record) []record {
	return slices.DeleteFunc(slices.Clone(records), record.isComment)
}

// headingsAbove returns a comment as the headings of the row below it: "#;x;y", or NumPy's "# x,y".
func (r record) headingsAbove(below record) record {
	r.cells = slices.Clone(r.cells)
	if r.cells[0] != "#" {
		r.cells[0] = strings.TrimSpace(r.cells[0][1:])
	} else if len(r.cells) > len(below.cells) {
		r.cells = r.cells[1:]
	}
	if below.isComment() || len(r.cells) != len(below.cells) || !slices.ContainsFunc(below.cells, isNumber) {
		r.cells = nil
	}
	return r
}

// sheet is the rows below a file's headings.
type sheet struct {
	separator rune
	headings  record // without cells if the file has none
	records   []record
}

// separators are in the order of their trust: a comma may be a decimal mark, and a space part of a heading.
var separators = []rune{'\t', ';', '|', ',', ' '}

// split returns what it could read before an error, too.
func split(text string, separator rune) (records []record, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, true
	reader.TrimLeadingSpace = separator != '\t'
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return records, nil
		}
		if err != nil {
			return records, err
		}
		r := record{cells: cells}
		r.line, _ = reader.FieldPos(0)
		for i, cell := range cells {
			// Lazy quotes let an open one swallow the rows that follow, which must not vanish.
			if strings.Contains(cell, "\n") && strings.Count(cell, string(separator)) > 0 && strings.Count(text, `"`)%2 == 1 {
				return records, fmt.Errorf("line %d: a quotation mark is never closed; remove it", r.line)
			}
			cells[i] = strings.TrimSpace(cell)
			if inner, quoted := strings.CutSuffix(cells[i], `"`); quoted && !strings.Contains(inner, `"`) {
				cells[i] = inner // a space followed the closing mark
			}
		}
		if len(r.filled()) > 0 {
			records = append(records, r)
		}
	}
}

// findSheet looks for a row of headings under each separator. It returns nil if there is none.
func findSheet(text string, isHeadings func([]string) bool) (*sheet, error) {
	for _, separator := range separators {
		records, err := split(text, separator)
		for i, r := range records {
			if r.isComment() {
				if i+1 == len(records) {
					break
				}
				r = r.headingsAbove(records[i+1])
			}
			if !isHeadings(r.cells) {
				continue
			}
			// With spaces, a title such as "x y table" would pass for headings.
			if below := withoutComments(records[i+1:]); separator != ' ' || len(below) > 0 && len(below[0].filled()) == len(r.filled()) {
				return &sheet{separator, r, below}, err
			}
			break
		}
	}
	return nil, nil
}

// takeUnits moves a row of units below the headings into them, as measuring programs export it.
func (s *sheet) takeUnits() {
	if len(s.records) == 0 || len(s.records[0].filled()) > len(s.headings.cells) {
		return
	}
	cells, found := slices.Clone(s.headings.cells), false
	for i, cell := range s.records[0].filled() {
		unit := strings.Trim(cell, "[]()-")
		if h := parseHeading(i, cells[i]); unit == "" || h.meaning == nothing {
			continue
		}
		if isNumber(cell) || !isNumber("1 "+unit) {
			return
		}
		cells[i], found = cells[i]+" ["+unit+"]", true
	}
	if found {
		s.headings.cells, s.records = cells, s.records[1:]
	}
}

// bareSheet reads a file without headings: rows of two or three numbers, maybe below a title.
func bareSheet(text string) (*sheet, error) {
	const advice = "name the columns in a first row, such as x;y or kind;x;y;angle;speed"
	var best *sheet
	var above []record
	var broken error
	for _, separator := range separators {
		records, err := split(text, separator)
		records = withoutComments(records)
		i := slices.IndexFunc(records, func(r record) bool {
			return len(r.filled()) > 1 && !slices.ContainsFunc(r.filled(), func(cell string) bool { return !isNumber(cell) })
		})
		if i >= 0 && (best == nil || records[i].line < best.records[0].line) {
			best, above, broken = &sheet{separator: separator, records: records[i:]}, records[:i], err
		}
	}
	switch {
	case broken != nil:
		return nil, broken
	case best == nil:
		return nil, errors.New("it has neither headings for two axes nor rows of numbers; " + advice)
	}
	first := best.records[0]
	if width := len(first.filled()); width > mostColumns {
		return nil, fmt.Errorf("line %d has %d numbers, and nothing says which are the axes; %s", first.line, width, advice)
	}
	for _, r := range above {
		if isNumber(r.cells[0]) || len(r.filled()) > 1 && slices.ContainsFunc(r.cells, isNumber) && best.separator != ' ' {
			return nil, fmt.Errorf("line %d is neither a title nor a row of numbers like line %d; mend it, or %s", r.line, first.line, advice)
		}
		if len(r.filled()) == len(first.filled()) {
			return nil, fmt.Errorf("line %d looks like headings, but not like those of two axes; %s", r.line, advice)
		}
	}
	return best, nil
}
