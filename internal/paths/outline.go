package paths

import (
	"math"

	"stagewright/internal/fault"
)

// vector has a number for each column.
type vector [mostColumns]float64

func (v vector) minus(w vector) vector { return v.plus(w, -1) }

func (v vector) plus(w vector, times float64) vector {
	for i := range v {
		v[i] += w[i] * times
	}
	return v
}

func (v vector) dot(w vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }
func (v vector) length() float64      { return math.Sqrt(v.dot(v)) }

// within returns the largest factor that keeps each part of v within its limit.
func (v vector) within(limits vector) float64 {
	factor := math.Inf(1)
	for i := range v {
		if v[i] != 0 {
			factor = min(factor, limits[i]/math.Abs(v[i]))
		}
	}
	return factor
}

// vertex is a corner of the outline, with the row that leads to it.
type vertex struct {
	at   vector
	row  int
	halt bool
}

// outline returns a valid path as straight pieces, none of them without length. An arc's
// pieces stay within sag of it.
func (p *Path) outline(sag float64) ([]vertex, error) {
	const widestStep, mostVertices = 3 * math.Pi / 180, 300_000
	vertices := []vertex{{at: p.Rows[0].At, halt: true}}
	from := vertices[0].at
	for i, row := range p.Rows {
		pieces := 1.0
		if row.Kind == Arc {
			pieces = math.Ceil(math.Abs(row.Angle) * math.Pi / 180 / min(widestStep, math.Sqrt(8*sag/row.radius(from))))
		}
		if float64(len(vertices))+pieces > mostVertices {
			return nil, fault.Inputf("the path has far too many turns for one table; split it, or allow a larger tolerance")
		}
		for piece := 1.0; piece <= pieces; piece++ {
			at, last := row.along(from, piece/pieces), &vertices[len(vertices)-1]
			// What is left of a rounding error has no direction, and would count as a corner.
			if at.minus(last.at).length() > 1e-12*(1+at.length()) {
				vertices = append(vertices, vertex{at: at, row: i})
			} else {
				last.at = at
			}
		}
		if row.Kind == Point {
			vertices[len(vertices)-1].halt = true
		}
		from = row.along(from, 1)
	}
	return vertices, nil
}

// bounds returns the lowest and the highest of each column.
func bounds(vertices []vertex) (low, high vector) {
	low, high = vertices[0].at, vertices[0].at
	for _, v := range vertices {
		for i := range v.at {
			low[i], high[i] = min(low[i], v.at[i]), max(high[i], v.at[i])
		}
	}
	return low, high
}
