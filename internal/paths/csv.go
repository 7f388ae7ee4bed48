package paths

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"stagewright/internal/textfile"
	"stagewright/internal/units"
)

// reader turns a sheet's records into rows.
type reader struct {
	*sheet
	layout
	spelling spelling
	// dimensions holds what each column has turned out to measure, by its index.
	dimensions map[int]units.Dimension
}

func parsePath(text string) (*File, error) {
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("it is empty")
	}
	s, err := findSheet(text, namesTwoAxes)
	if s == nil {
		s, err = bareSheet(text)
	}
	if err != nil {
		return nil, err
	}
	s.takeUnits()
	r := reader{sheet: s, dimensions: map[int]units.Dimension{}}
	if r.layout, err = layoutOf(s); err != nil {
		return nil, fmt.Errorf("line %d: %w", s.headings.line, err)
	}
	r.spelling = spellingOf(s, append(slices.Clone(r.axes), r.angle, r.speed))
	file := &File{Path: &Path{}}
	for i, record := range s.records {
		row, err := r.row(record, i == 0)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", record.line, err)
		}
		file.Path.Rows = append(file.Path.Rows, row)
	}
	if file.Path.Columns, err = r.columns(); err != nil {
		return nil, err
	}
	if len(r.ignored) > 0 {
		file.Notes = append(file.Notes, fmt.Sprintf("These columns are passed over: %s.", textfile.OneLine(strings.Join(r.ignored, ", "))))
	}
	if err := file.Path.Validate(); err != nil {
		return nil, err
	}
	return file, nil
}

// checkWidth catches decimal commas in a file that commas separate, which shift the cells.
func (r reader) checkWidth(record record) error {
	width := len(r.headings.filled())
	if width == 0 {
		width = len(r.axes)
	}
	shifted := r.separator == ',' && len(record.cells) > max(len(r.headings.cells), width) && len(record.cells) != len(r.records[0].cells)
	if len(record.filled()) <= width && !shifted {
		return nil
	}
	advice := "give each column a heading"
	if r.separator == ',' {
		advice = "if a comma is a decimal mark here, separate the cells with semicolons"
	}
	return fmt.Errorf("it has %d cells for %d columns; %s", len(record.cells), width, advice)
}

func (r reader) row(record record, first bool) (row Row, err error) {
	if err := r.checkWidth(record); err != nil {
		return row, err
	}
	row.Line = record.line
	for i, h := range r.axes {
		if record.cell(h.index) == "" {
			return row, fmt.Errorf("%s is empty; every row needs all its coordinates", h.text)
		}
		if row.At[i], err = r.number(record, h, 0); err != nil {
			return row, err
		}
	}
	if row.Angle, err = r.number(record, r.angle, 0); err != nil {
		return row, err
	}
	if row.Speed, err = r.number(record, r.speed, 1); err != nil {
		return row, err
	}
	if row.Speed == 0 && record.cell(r.speed.index) != "" && !first {
		return row, errors.New("the speed is 0; give one above 0, or leave it empty to keep the one before")
	}
	switch word := strings.ToLower(record.cell(r.kind.index)); {
	case kinds[word] != "":
		row.Kind = kinds[word]
	case word != "":
		return row, fmt.Errorf("%q is no kind of row; write point, line or arc", textfile.OneLine(word))
	case first:
		row.Kind = Point
	default:
		row.Kind = Line
	}
	return row, nil
}

// number returns a cell in the base unit of its column, and 0 for an empty one. order is 1 for a speed.
func (r reader) number(record record, h heading, order int) (float64, error) {
	cell := record.cell(h.index)
	if cell == "" {
		return 0, nil
	}
	amount, err := r.spelling.parse(cell)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", h.text, err)
	}
	if amount.Dimension == units.Bare {
		amount = units.Amount{Value: amount.Value * h.unit.Value, Dimension: h.unit.Dimension, PerSecond: h.unit.PerSecond}
	}
	if amount.Dimension == units.Bare {
		return amount.Value, nil
	}
	allowed := []units.Dimension{units.Length, units.Angle, units.Counts}
	if h.meaning == angleColumn {
		allowed = []units.Dimension{units.Angle}
	}
	before := cmp.Or(r.dimensions[h.index], h.unit.Dimension, amount.Dimension)
	if !slices.Contains(allowed, amount.Dimension) || amount.PerSecond != order || amount.Dimension != before {
		return 0, fmt.Errorf("%s: the unit %s doesn't fit this column; mend the cell or the heading", h.text, units.Symbol(amount.Dimension, amount.PerSecond))
	}
	r.dimensions[h.index] = amount.Dimension
	if h.unit.Value != 1 || !isBare(cell) {
		return units.Tidy(amount.Value), nil
	}
	return amount.Value, nil
}

func isBare(cell string) bool {
	n, _ := numeralOf(cell)
	return n.unit == ""
}

func (r reader) columns() (columns []Column, err error) {
	for _, h := range r.axes {
		columns = append(columns, Column{Axis: h.axis, Unit: string(r.dimensions[h.index])})
	}
	switch speed, first := r.dimensions[r.speed.index], &columns[0]; {
	case speed == units.Bare || string(speed) == first.Unit:
	case first.Unit == "" && speed != units.Counts:
		first.Unit = string(speed) // it is the stage's, or the plan will say so
	default:
		return nil, fmt.Errorf("the speed is in %s/s, and %s is not in %s; give both in one unit", speed, r.axes[0].text, speed)
	}
	return columns, nil
}
