package paths

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"stagewright/device"
	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
	"stagewright/internal/units"
)

const newestFormat = 1

var formatLine = regexp.MustCompile(`(?im)^[\s"#]*Stagewright path (table )?\(format (\d+)\)`)

// File is what a CSV file holds: a path as it is drawn, or a controller's table.
type File struct {
	Path  *Path            // nil for a table
	Table []device.Segment // nil for a path
	Notes []string         // on what was passed over
}

// ReadFile reads a CSV file in any usual encoding. Every error is bad input.
func ReadFile(name string) (*File, error) {
	text, err := textfile.Read(name)
	if errors.Is(err, textfile.ErrNotText) {
		err = errors.New("it is not a text file; in a spreadsheet, save it as CSV")
	}
	var file *File
	if err == nil {
		file, err = Parse(text)
	}
	if err != nil {
		return nil, fault.Inputf("%s: %w", name, err)
	}
	return file, nil
}

// Parse reads CSV text as spreadsheets save it. Every error is bad input.
func Parse(text string) (*File, error) {
	parse := parsePath
	if parts := formatLine.FindStringSubmatch(text); parts != nil {
		if format, err := strconv.Atoi(parts[2]); err != nil || format > newestFormat {
			return nil, fault.Inputf("it is in format %s, and this Stagewright reads up to %d; get a newer one", textfile.OneLine(parts[2]), newestFormat)
		}
		if parts[1] != "" {
			parse = parseTable
		}
	}
	file, err := parse(text)
	return file, fault.Input(err)
}

// CheckName refuses a name that WriteFile would refuse.
func CheckName(name string) error {
	if extension := strings.ToLower(filepath.Ext(name)); extension != ".csv" && extension != ".txt" {
		return fault.Inputf("%s: a path is saved as CSV; end the name in .csv", name)
	}
	return nil
}

// WriteFile replaces the file, whole or not at all.
func (f *File) WriteFile(name string) error {
	if err := CheckName(name); err != nil {
		return err
	}
	if f.Path == nil {
		return atomicfile.Write(name, []byte(encodeTable(f.Table)))
	}
	if err := f.Path.Validate(); err != nil {
		return err
	}
	return atomicfile.Write(name, []byte(f.Path.encode()))
}

func (p *Path) encode() string {
	lettered := true // the columns are x, y and z on the axes 1, 2 and 3
	for i, column := range p.Columns {
		lettered = lettered && column.Axis == device.Axis(i+1)
	}
	bracketed := func(unit, suffix string) string {
		if unit == "" {
			return ""
		}
		return " [" + strings.Replace(unit, string(units.Angle), "deg", 1) + suffix + "]"
	}
	number := func(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
	optional := func(value float64) string {
		if value == 0 {
			return ""
		}
		return number(value)
	}
	var text strings.Builder
	fmt.Fprintf(&text, "# Stagewright path (format %d)\nkind", newestFormat)
	for i, column := range p.Columns {
		name := column.Axis.String()
		if lettered {
			name = "xyz"[i : i+1]
		}
		text.WriteString("," + name + bracketed(column.Unit, ""))
	}
	text.WriteString(",angle [deg],speed" + bracketed(p.Columns[0].Unit, "/s") + "\n")
	for _, row := range p.Rows {
		text.WriteString(string(row.Kind))
		for i := range p.Columns {
			text.WriteString("," + number(row.At[i]))
		}
		text.WriteString("," + optional(row.Angle) + "," + optional(row.Speed) + "\n")
	}
	return text.String()
}
