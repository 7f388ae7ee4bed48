package paths

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"stagewright/device"
	"stagewright/internal/textfile"
	"stagewright/internal/units"
)

var (
	tableHeadings = []string{"segment", "axis 1 [counts]", "axis 2 [counts]", "axis 3 [counts]", "ticks", "constant"}
	constants     = map[bool]string{false: "speed", true: "acceleration"} // by Segment.Ramped
)

// encodeTable leaves empty lines out, and the cell of an axis that takes no part empty.
func encodeTable(table []device.Segment) string {
	var text strings.Builder
	fmt.Fprintf(&text, "# Stagewright path table (format %d)\n%s\n", newestFormat, strings.Join(tableHeadings, ","))
	for i, s := range table {
		if len(s.Travel) == 0 {
			continue
		}
		cells := []string{strconv.Itoa(i), "", "", "", strconv.Itoa(s.Ticks), constants[s.Ramped]}
		for column := 1; column <= mostColumns; column++ {
			if travel, takesPart := s.Travel[device.Axis(column)]; takesPart {
				cells[column] = fmt.Sprint(travel)
			}
		}
		text.WriteString(strings.Join(cells, ",") + "\n")
	}
	return text.String()
}

func parseTable(text string) (*File, error) {
	sheet, err := findSheet(text, func(cells []string) bool {
		return len(cells) >= len(tableHeadings) && slices.EqualFunc(cells[:len(tableHeadings)], tableHeadings, strings.EqualFold)
	})
	if err != nil {
		return nil, err
	}
	if sheet == nil {
		return nil, fmt.Errorf("a path table needs the headings %s", strings.Join(tableHeadings, ", "))
	}
	file := &File{}
	for _, record := range sheet.records {
		index, s, err := parseTableRow(record, len(file.Table))
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", record.line, err)
		}
		file.Table = append(append(file.Table, make([]device.Segment, index-len(file.Table))...), s)
	}
	if len(file.Table) == 0 {
		return nil, errors.New("the path table in it is empty")
	}
	return file, nil
}

func parseTableRow(r record, next int) (index int, s device.Segment, err error) {
	const mostIndex = 1 << 16
	s.Travel = map[device.Axis]device.Counts{}
	for column, heading := range tableHeadings[:len(tableHeadings)-1] {
		isAxis := column >= 1 && column <= mostColumns
		if isAxis && r.cell(column) == "" {
			continue
		}
		number, err := units.ParseWhole(r.cell(column))
		switch {
		case err != nil:
			return 0, s, fmt.Errorf("%s: %s", heading, textfile.OneLine(err.Error()))
		case isAxis:
			s.Travel[device.Axis(column)] = device.Counts(number)
		case number < 0 || number > mostIndex:
			return 0, s, fmt.Errorf("%s: %d is out of range", heading, number)
		case column == 0:
			index = int(number)
		default:
			s.Ticks = int(number)
		}
	}
	constant := strings.ToLower(r.cell(len(tableHeadings) - 1))
	switch s.Ramped = constant == constants[true]; {
	case constant != constants[s.Ramped]:
		err = fmt.Errorf("what is constant is %q; write speed or acceleration", textfile.OneLine(constant))
	case index < next:
		err = fmt.Errorf("segment %d comes after segment %d; number them upwards", index, next-1)
	case len(s.Travel) == 0:
		err = errors.New("no axis has a distance; give one, or 0 for a rest")
	}
	return index, s, err
}
