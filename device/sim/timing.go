package sim

import (
	"math/rand/v2"
	"time"
)

// Latch is when a command acts, and a query takes its reading. The manuals don't say.
type Latch int

// The moments.
const (
	LatchLate     Latch = iota // once it is interpreted, just before the reply
	LatchEarly                 // as its interpreting begins
	LatchMidway                // half-way between those
	LatchAnywhere              // at random between those
)

// timing draws the times of one connection's commands.
type timing struct {
	Options
	random *rand.Rand
}

func newTiming(o Options) timing { return timing{o, rand.New(rand.NewPCG(o.Seed, 0))} }

// next returns how long after its beginning a command acts and ends.
func (t timing) next() (acts, ends time.Duration) {
	ends = t.CommandTime + time.Duration(t.random.Float64()*float64(t.Jitter))
	switch t.Latch {
	case LatchEarly:
		return 0, ends
	case LatchMidway:
		return ends / 2, ends
	case LatchAnywhere:
		return time.Duration(t.random.Float64() * float64(ends)), ends
	default:
		return ends, ends
	}
}
