// Package faultline is a bad cable for tests: a port that stands between a driver
// and a simulator, and damages what passes. It works under testing/synctest.
//
// A fault is either planted at one byte, or drawn at random. The same seed hits
// the same bytes of each direction, however they are grouped into reads and writes.
package faultline

import (
	"cmp"
	"math/rand/v2"
	"time"
)

// Way is a direction on the cable.
type Way int

// The directions.
const (
	ToController Way = iota
	ToHost
)

func (w Way) String() string { return [...]string{"to the controller", "to the host"}[w] }

// Kind is what happens to a byte.
type Kind string

// The kinds of fault.
const (
	Drop   Kind = "dropped"
	Garble Kind = "garbled"
	Double Kind = "doubled"
	Late   Kind = "late"  // so are the bytes behind it: a cable keeps their order
	Split  Kind = "split" // late by the time for which a USB adapter holds bytes back
	Cut    Kind = "cut"   // neither it nor any later byte arrives, and the port vanishes
	Mute   Kind = "muted" // as Cut, but the port stays, and is silent
)

const (
	splitDelay = 16 * time.Millisecond
	usualDelay = time.Second
)

// Fault is the damage to one byte.
type Fault struct {
	Kind Kind
	Way  Way
	// At counts the bytes that go that way, from 0 for the next one. With After,
	// counting begins once that text has gone to the controller.
	At    int
	After string
	Flip  byte          // the bits that Garble inverts; 0 draws one
	Delay time.Duration // of Late; 0 means a second
}

// Rates are the chances, from 0 to 1, that a byte is damaged.
type Rates struct {
	Drop, Garble, Double, Late, Split float64
	// Delay is the most by which a byte is late; 0 means a second.
	Delay time.Duration
}

// draw returns a fault without a Kind for a byte that is spared.
func (r Rates) draw(random *rand.Rand) Fault {
	if r == (Rates{}) {
		return Fault{}
	}
	lot := random.Float64()
	for _, c := range []struct {
		kind   Kind
		chance float64
	}{{Drop, r.Drop}, {Garble, r.Garble}, {Double, r.Double}, {Late, r.Late}, {Split, r.Split}} {
		if lot -= c.chance; lot < 0 {
			return Fault{Kind: c.kind, Delay: 1 + time.Duration(random.Int64N(int64(cmp.Or(r.Delay, usualDelay))))}
		}
	}
	return Fault{}
}

// apply returns what arrives in the place of b, and how much later.
func (f Fault) apply(b byte, random *rand.Rand) (arriving []byte, delay time.Duration) {
	switch f.Kind {
	case Drop, Cut, Mute:
		return nil, 0
	case Garble:
		if f.Flip == 0 {
			f.Flip = 1 << random.IntN(8)
		}
		return []byte{b ^ f.Flip}, 0
	case Double:
		return []byte{b, b}, 0
	case Late:
		return []byte{b}, cmp.Or(f.Delay, usualDelay)
	case Split:
		return []byte{b}, splitDelay
	default:
		return []byte{b}, 0
	}
}
