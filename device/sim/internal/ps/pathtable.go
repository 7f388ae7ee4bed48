package ps

import (
	"errors"
	"math"
	"strings"
)

const (
	pathLines     = 2000
	reservedAxes  = 5 // columns for the axes 4 to 8
	longestVector = 32760

	// A segment lasts so many ticks.
	fewestTicks, mostTicks = 20, 1638
	tickSeconds            = 1.024e-3

	constantAcceleration = 1 << 15 // of the function code
)

// pathLine is one segment of a path. Bit 0 of Errors and Enabled stands for axis 1.
type pathLine struct {
	Travel                    [axisCount]int64
	Ticks                     int64
	Function, Errors, Enabled int64 `json:",omitempty"`

	// What PTABPLAUS found for the highest enabled axis.
	Velocity, Acceleration int64 `json:",omitempty"`
}

// pathTable holds the lines that have been written. A path ends at the first that has not.
type pathTable map[int]pathLine

// Forms of the values in a list.
var (
	vectorForm   = between(-longestVector, longestVector, 0)
	ticksForm    = between(fewestTicks, mostTicks, 0)
	wordForm     = between(0, math.MaxUint16, 0)
	byteForm     = between(0, math.MaxUint8, 0)
	shortForm    = between(math.MinInt16, math.MaxInt16, 0)
	reservedForm = between(0, 0, 0)
	lineForm     = between(0, pathLines-1, 0)
	countForm    = between(0, pathLines, 0)
)

var pathCommands = map[string]handler{
	"POSTAB":     numbered(pathLines, writePathLine),
	"?POSTAB":    numbered(pathLines, readPathLine),
	"PTABPLAUS":  numbered(pathLines, checkPath),
	"PTABCIRCLE": numbered(pathLines, writeCircle),
	"PTABCPY":    numbered(pathLines, copyPathLines),
	"PTABCLR":    clearPathLines,
	"PTABGO":     numbered(pathLines, startPath),
	"PTABSTP":    unitAction(func(c *Controller) { c.stopAxesIn(onPath) }),
	"LIGO":       startInterpolation,
}

func (l pathLine) enables(index int) bool { return l.Enabled>>index&1 != 0 }

func (l pathLine) seconds() float64 { return float64(l.Ticks) * tickSeconds }

// enablesFrom reports whether the path that begins at a line has work for the axis with that index.
func (t pathTable) enablesFrom(first, index int) bool {
	for n := first; t[n].Ticks != 0; n++ {
		if t[n].enables(index) {
			return true
		}
	}
	return false
}

// put stores lines from the first on. An empty one deletes.
func (m *memory) put(first int, lines ...pathLine) {
	if m.Path == nil {
		m.Path = pathTable{}
	}
	for i, line := range lines {
		if line.Ticks == 0 {
			delete(m.Path, first+i)
		} else {
			m.Path[first+i] = line
		}
	}
}

func (t pathTable) check() error {
	for n, line := range t {
		if !lineForm.accepts(int64(n)) || !ticksForm.accepts(line.Ticks) {
			return errors.New("a line of the path table is out of range")
		}
	}
	return nil
}

func writePathLine(c *Controller, n int, r request) (string, error) {
	v, err := r.list(vectorForm, vectorForm, vectorForm,
		reservedForm, reservedForm, reservedForm, reservedForm, reservedForm, ticksForm, wordForm, byteForm, byteForm)
	if err != nil {
		return "", err
	}
	codes := v[axisCount+reservedAxes:]
	c.put(n, pathLine{Travel: [axisCount]int64(v), Ticks: codes[0], Function: codes[1], Errors: codes[2], Enabled: codes[3]})
	return "", nil
}

// readPathLine ends with a comma, as both command tables print it.
func readPathLine(c *Controller, n int, _ request) (string, error) {
	line := c.Path[n]
	columns := make([]int64, axisCount+reservedAxes)
	copy(columns, line.Travel[:])
	var reply strings.Builder
	for _, value := range append(columns, line.Ticks, line.Function, line.Errors, line.Enabled, line.Velocity, line.Acceleration) {
		reply.WriteString(decimal(value) + ",")
	}
	return reply.String(), nil
}

func copyPathLines(c *Controller, to int, r request) (string, error) {
	v, err := r.list(lineForm, countForm)
	if err != nil {
		return "", err
	}
	from, lines := int(v[0]), make([]pathLine, v[1])
	if max(from, to)+len(lines) > pathLines {
		return "", errRange
	}
	for i := range lines {
		lines[i] = c.Path[from+i]
	}
	c.put(to, lines...)
	return "", nil
}

func clearPathLines(c *Controller, r request) (string, error) {
	if r.index == "" && r.value == "" {
		c.Path = nil
		return "", nil
	}
	first, err := r.position(pathLines)
	if err != nil {
		return "", err
	}
	count, err := r.number(0, int64(pathLines-first))
	if err != nil {
		return "", err
	}
	c.put(first, make([]pathLine, count)...)
	return "", nil
}
