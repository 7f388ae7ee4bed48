// Package recording keeps an axis's recent motion in bounded memory.
package recording

import (
	"math"
	"slices"
	"time"
)

// Longest is the most that the scope keeps.
const Longest = time.Hour

const (
	// closest is the least time between two samples that are kept. With the span, it bounds the memory.
	closest = 20 * time.Millisecond
	// silence is the longest time that a line between two samples may bridge.
	silence = 5 * time.Second
	// baseline is long enough for a speed to outweigh the jitter of the replies.
	baseline = 250 * time.Millisecond
)

// Sample is one reading. A Value of NaN marks a gap.
type Sample struct {
	At    time.Duration // since the first reading
	Value float64       // in counts, or counts/s
}

// Channel is one quantity's samples, oldest first.
type Channel []Sample

// Log is the recording of one axis. Position and Speed have the same times.
type Log struct {
	Span                 time.Duration // how much is kept
	Position, Speed, Lag Channel

	start   time.Time
	resting time.Duration // when the axis was last seen at rest; no speed reaches further back
}

func (l *Log) since(when time.Time) time.Duration {
	if l.start.IsZero() {
		l.start = when
	}
	return when.Sub(l.start)
}

// AddPosition also derives the speed, since a controller's own reading is too coarse for a jog.
// Unless the axis travels, a change is no speed: its counter may have been set.
func (l *Log) AddPosition(when time.Time, counts float64, travels bool) {
	at, speed := l.since(when), 0.0
	if !travels {
		l.resting = at
	}
	for _, earlier := range slices.Backward(l.Position) {
		if earlier.At < l.resting || math.IsNaN(earlier.Value) {
			break
		}
		if earlier.At < at {
			speed = (counts - earlier.Value) / (at - earlier.At).Seconds()
		}
		if at-earlier.At >= baseline {
			break
		}
	}
	l.Position.add(Sample{at, counts}, l.Span)
	l.Speed.add(Sample{at, speed}, l.Span)
}

// AddLag adds a following error, or NaN where none was read.
func (l *Log) AddLag(when time.Time, counts float64) {
	l.Lag.add(Sample{l.since(when), counts}, l.Span)
}

// add lets go of what is older than span, but for one sample, from which a line leads in.
func (c *Channel) add(s Sample, span time.Duration) {
	if len(*c) > 0 {
		switch pause := s.At - c.Last().At; {
		case pause < closest:
			return
		case pause > silence:
			*c = append(*c, Sample{s.At - pause/2, math.NaN()})
		}
	}
	*c = append(*c, s)
	for len(*c) > 1 && s.At-(*c)[1].At > span {
		*c = (*c)[1:] // append leaves the dropped ones behind when it next moves the rest
	}
}

// Last returns the newest sample, or zeros.
func (c Channel) Last() Sample {
	if len(c) == 0 {
		return Sample{}
	}
	return c[len(c)-1]
}

// Rate returns the readings a second during the given time up to the newest one, or 0 if there are too few.
func (c Channel) Rate(during time.Duration) float64 {
	var newest, oldest time.Duration
	readings := 0
	for _, s := range slices.Backward(c) {
		if c.Last().At-s.At > during {
			break
		}
		if !math.IsNaN(s.Value) {
			newest, oldest, readings = max(newest, s.At), s.At, readings+1
		}
	}
	if readings < 2 {
		return 0
	}
	return float64(readings-1) / (newest - oldest).Seconds()
}

// Points appends a channel to a list of points, in seconds and in a unit of so many counts.
func Points[P ~struct{ X, Y float64 }](to []P, c Channel, perUnit float64) []P {
	for _, s := range c {
		to = append(to, P{X: float64(s.At.Milliseconds()) / 1000, Y: s.Value / perUnit})
	}
	return to
}
