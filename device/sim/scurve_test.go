package sim_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"
)

// The acceleration of 1/64 count per cycle² is reached after 64 cycles.
const roundCurve = roundRamps + "PMOD1=1 JACC1=1048576 "

func TestSCurveLeavesOutTheSegmentsItHasNoRoomFor(t *testing.T) {
	for name, c := range map[string]struct {
		setup, target string
		cycles        time.Duration
	}{
		"no cruise":         {"", "384", 2 * (128 + 64)},
		"no hold or cruise": {"", "-16", 4 * 32},
		"no hold":           {"PVEL1=16384", "100", 400 + 2*32},
	} {
		t.Run(name, func(t *testing.T) {
			ps35(t, roundCurve+c.setup, func(h *host) {
				h.do("PSET1=" + c.target + " PGO1")
				h.wantStopAfter(1, c.cycles*cycle)
				h.want("?CNT1", c.target)
			})
		})
	}
}

func TestSCurveRaisesTheAccelerationByTheJerk(t *testing.T) {
	ps35(t, roundCurve+"PSET1=5024 PGO1", func(h *host) {
		time.Sleep(48 * cycle)
		h.wantNear("jt³/6", h.Probe(1).Position, 40004.5, 0.005)
		h = h.restart()
		time.Sleep((320 - 48) * cycle)
		h.wantSlideAt(1, 40640)
		h.do("PMOD1=0")
		h.want("?ASTAT", "TII")
		h.run("")
		h.wantSlideAt(1, 45024)
	})
}

// An S-curve is symmetrical, so an error in its plan would show as a jump at the end.
func TestAnySCurveRunsIntoItsTarget(t *testing.T) {
	const step = 100 * cycle
	random := rand.New(rand.NewPCG(7, 0))
	for range 40 {
		target := 1 + random.IntN(1<<random.IntN(19))
		setup := fmt.Sprintf("INIT1 PMOD1=1 PSET1=%d PVEL1=%d ACC1=%d JACC1=%d PGO1",
			target, 1<<(18+random.IntN(6)), 1<<(6+random.IntN(10)), 1+random.IntN(1<<random.IntN(31)))
		ps35(t, setup, func(h *host) {
			for before := h.Probe(1); before.Moving; {
				time.Sleep(step)
				now, slowing := h.Probe(1), before.Position-40000 > float64(target)/2
				if way := now.Position - before.Position; way < 0 || (slowing && way > before.Velocity*step.Seconds()+0.01) {
					h.t.Fatalf("%s: a jump of %v counts", setup, way)
				}
				before = now
			}
			h.wantSlideAt(1, 40000+float64(target))
		})
	}
}
