package plotting

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"image"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
)

// Extensions returns the endings of the files that Export writes, each with its dot.
func Extensions() []string { return []string{".png", ".svg", ".csv"} }

// CheckName refuses a file name that Export would refuse. Call it before a long measurement.
func CheckName(path string) error {
	if !slices.Contains(Extensions(), strings.ToLower(filepath.Ext(path))) {
		return fault.Inputf("cannot tell the format of %q: end the name with .png, .svg or .csv", path)
	}
	return nil
}

// Export replaces the file at path, whole or not at all, in the format that its extension names.
// A picture shows the charts one above the other, on white. A CSV file is that of WriteCSV.
func Export(path string, charts ...Chart) error {
	if err := CheckName(path); err != nil {
		return err
	}
	size := image.Pt(960, max(540, 240*len(charts)))
	var out bytes.Buffer
	var err error
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		const scale = 2 // enough for a print
		sheet := image.NewRGBA(image.Rectangle{Max: size.Mul(scale)})
		new(Renderer).Draw(sheet, Look{Scale: scale}, charts...)
		err = png.Encode(&out, sheet)
	case ".svg":
		out.Write(SVG(size, Look{}, charts...))
	default:
		err = WriteCSV(&out, charts...)
	}
	if err != nil {
		return err
	}
	return atomicfile.Write(path, out.Bytes())
}

type csvColumn struct {
	heading string
	length  int
	value   func(row int) float64
}

// WriteCSV writes every point, also those outside the axes' spans, under one row of headings.
// A series is a column, and a band two. An X column precedes each series whose X values differ
// from those of the one before. A gap is an empty cell.
func WriteCSV(to io.Writer, charts ...Chart) error {
	columns := csvColumns(charts)
	out, cells, rows := csv.NewWriter(to), make([]string, len(columns)), 0
	for i, c := range columns {
		cells[i], rows = spreadsheetText(c.heading), max(rows, c.length)
	}
	if err := out.Write(cells); err != nil {
		return err
	}
	for row := range rows {
		for i, c := range columns {
			if cells[i] = ""; row < c.length {
				cells[i] = csvNumber(c.value(row))
			}
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func csvColumns(charts []Chart) (columns []csvColumn) {
	var lastPoints []Point
	var lastCaption string
	for _, c := range charts {
		for _, s := range c.Series {
			add := func(heading string, value func(int) float64) {
				columns = append(columns, csvColumn{heading, len(s.Points), value})
			}
			caption := withUnit(cmp.Or(c.X.Label, "x"), c.X.Unit)
			if caption != lastCaption || !slices.EqualFunc(s.Points, lastPoints, func(a, b Point) bool { return cmp.Compare(a.X, b.X) == 0 }) {
				add(caption, func(i int) float64 { return s.Points[i].X })
			}
			lastPoints, lastCaption = s.Points, caption
			name, y := cmp.Or(s.Label, c.Y.Label, "y"), func(i int) float64 { return s.Points[i].Y }
			if s.Style == Band {
				add(withUnit(name+" min", c.Y.Unit), y)
				add(withUnit(name+" max", c.Y.Unit), s.upper)
			} else {
				add(withUnit(name, c.Y.Unit), y)
			}
		}
	}
	return columns
}

func csvNumber(value float64) string {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return ""
	}
	return strconv.FormatFloat(value, 'g', 15, 64) // all that a spreadsheet keeps
}

// spreadsheetText puts an apostrophe before whatever a spreadsheet would take for a formula.
// That can also follow a semicolon, where cells are parted in much of Europe.
func spreadsheetText(text string) string {
	parts := strings.Split(printable(text), ";")
	for i, part := range parts {
		if strings.IndexAny(strings.TrimLeft(part, ` "`), "=+-@") == 0 {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
