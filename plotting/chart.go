package plotting

import "math"

// Chart is a plot of several series on one pair of axes. Drawing and exporting never change it.
type Chart struct {
	Title  string
	X, Y   Axis
	Series []Series // later ones lie on top
	Target *Target
	// EqualScales widens one axis until a unit is as long on both, so that a circle stays round.
	EqualScales bool
}

// Axis names a quantity and chooses how much of it is shown.
type Axis struct {
	Label, Unit string
	// Span is what is shown. Left empty, X fits all the data, and Y the data within X.
	Span Range
	// LeastSpan keeps a fitted axis from blowing noise up to its full length.
	LeastSpan float64
}

// Style is how a series is drawn.
type Style int

// The styles. Line and Dashed join the points in their order.
const (
	Line Style = iota
	Dashed
	Dots
	Band // filled between Points and Upper
)

// Series is one trace. A point that holds NaN or an infinity is a gap.
type Series struct {
	Label string // without one, the series stays out of the legend
	Style Style
	// Ink chooses a colour and with it a marker's shape, from 0 on. They repeat after six.
	// Series that belong together, such as a line and its raw dots, share one.
	Ink    int
	Points []Point
	Upper  []float64 // for a Band: the other edge's Y at each of the points
}

// Target is a horizontal line, with a band around it.
type Target struct {
	Label     string
	Value     float64
	Tolerance float64 // the band reaches this far to each side; 0 for none
}

func (a Axis) caption() string { return withUnit(a.Label, a.Unit) }

func withUnit(label, unit string) string {
	if label == "" || unit == "" {
		return label + unit
	}
	return label + " (" + unit + ")"
}

// upper is NaN where a band lacks its other edge.
func (s Series) upper(i int) float64 {
	if i < len(s.Upper) {
		return s.Upper[i]
	}
	return math.NaN()
}

// drawable leaves out NaN, the infinities, and numbers so large that their products would overflow.
func drawable(value float64) bool { return value > -1e100 && value < 1e100 }

func (p Point) drawable() bool { return drawable(p.X) && drawable(p.Y) }
