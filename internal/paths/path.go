// Package paths turns points, lines and arcs in the stages' units into a controller's path table.
//
// A Path is what the user draws, and is kept as CSV. Path.Plan fits it to a Rig's limits, and
// gives the table with all that speaks against it. Upload sends a table and keeps the one that
// it replaces. Every segment ends on a rounded position, and its distance is the difference of
// two such, so rounding never accumulates.
package paths

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"stagewright/device"
	"stagewright/internal/fault"
)

// Kind is what a row does.
type Kind string

// The kinds. The first row of a path is where it starts.
const (
	Point Kind = "point" // straight to a position, and a halt there
	Line  Kind = "line"  // straight to a position, and on without a halt unless there is a corner
	Arc   Kind = "arc"   // around a centre, in the plane of the first two columns
)

const (
	mostColumns = 3
	mostRows    = 20_000
	mostTurns   = 100  // of one arc
	largest     = 1e12 // of any number, so that squares and counts stay exact enough
)

// Column is one coordinate of a path.
type Column struct {
	Axis device.Axis
	Unit string // "mm", "°" or "counts"; "" for that of the axis's stage
}

// Row is one step of a path.
type Row struct {
	Kind Kind
	// At is the position that it goes to, by column. Of an arc, the first two are the centre.
	At    [3]float64
	Angle float64 // of an arc, in degrees; positive is counter-clockwise
	Speed float64 // along the path, in the first column's unit per second; 0 keeps that of the row before
	Line  int     // in the file that it came from; 0 if none
}

// Path is a course for two or three axes.
type Path struct {
	Columns []Column
	Rows    []Row
}

// RowError is a fault in one row.
type RowError struct {
	Index int // in Path.Rows
	Line  int // as in Row
	Err   error
}

func (e *RowError) Error() string { return fmt.Sprintf("%s: %v", placeOf(e.Index, e.Line), e.Err) }
func (e *RowError) Unwrap() error { return e.Err }

func placeOf(index, line int) string {
	if line > 0 {
		return fmt.Sprintf("line %d", line)
	}
	return fmt.Sprintf("row %d", index+1)
}

func (p *Path) place(index int) string { return placeOf(index, p.Rows[index].Line) }

func (p *Path) rowError(index int, format string, args ...any) error {
	return fault.Input(&RowError{index, p.Rows[index].Line, fmt.Errorf(format, args...)})
}

// Validate says what keeps the path from being drawn. An error about one row wraps a *RowError.
func (p *Path) Validate() error {
	switch {
	case len(p.Columns) < 2 || len(p.Columns) > mostColumns:
		return fault.Inputf("a path has two or three axes, not %d", len(p.Columns))
	case len(p.Rows) < 2:
		return fault.Inputf("a path needs a start and at least one more row")
	case len(p.Rows) > mostRows:
		return fault.Inputf("the path has %d rows, and %d is the most; thin it out, or split it", len(p.Rows), mostRows)
	}
	for i, column := range p.Columns {
		if slices.ContainsFunc(p.Columns[:i], func(c Column) bool { return c.Axis == column.Axis }) {
			return fault.Inputf("%v has two columns; give each column an axis of its own", column.Axis)
		}
	}
	var at vector
	for i, row := range p.Rows {
		if err := row.validate(i == 0, at); err != nil {
			return p.rowError(i, "%w", err)
		}
		at = row.along(at, 1)
	}
	return nil
}

func (r Row) validate(first bool, from vector) error {
	for _, number := range append(r.At[:], r.Angle, r.Speed) {
		if !(math.Abs(number) < largest) {
			return fmt.Errorf("%g is far too large; check the decimal mark", number)
		}
	}
	switch {
	case r.Kind != Point && r.Kind != Line && r.Kind != Arc:
		return fmt.Errorf("%q is no kind of row; write point, line or arc", r.Kind)
	case r.Speed < 0:
		return errors.New("the speed is negative; give one above 0")
	case r.Kind != Arc && r.Angle != 0:
		return fmt.Errorf("a %s takes no angle; leave it empty, or make the row an arc", r.Kind)
	case r.Kind != Arc:
		return nil
	case first:
		return errors.New("a path cannot begin with an arc; put a point before it, where it starts")
	case r.Angle == 0:
		return errors.New("an arc needs an angle, such as 90, or -360 for a clockwise circle")
	case math.Abs(r.Angle) > 360*mostTurns:
		return fmt.Errorf("an arc has %d turns at most; split it", mostTurns)
	case r.radius(from) == 0:
		return errors.New("the arc's centre is where it starts, so it has no radius; an arc's first two numbers are its centre")
	}
	return nil
}

func (r Row) radius(from vector) float64 { return math.Hypot(from[0]-r.At[0], from[1]-r.At[1]) }

// along returns the position after a share of the row.
func (r Row) along(from vector, share float64) vector {
	at := vector(r.At)
	if share < 1 {
		at = from.plus(at.minus(from), share)
	}
	if r.Kind != Arc {
		return at
	}
	angle := math.Mod(r.Angle*share, 360)
	if angle == 0 { // a whole turn closes exactly
		at[0], at[1] = from[0], from[1]
		return at
	}
	sin, cos := math.Sincos(angle * math.Pi / 180)
	x, y := from[0]-r.At[0], from[1]-r.At[1]
	at[0], at[1] = r.At[0]+x*cos-y*sin, r.At[1]+x*sin+y*cos
	return at
}
