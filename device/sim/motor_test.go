package sim_test

import (
	"bufio"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device/sim"
)

// The profile at 2 mm/s is a clock of 4 counts a millisecond.
func TestJitterIsSeededAndTheLatchSaysWhenAQueryReads(t *testing.T) {
	var first []time.Duration
	for latch, share := range map[sim.Latch]float64{sim.LatchLate: 1, sim.LatchMidway: 0.5, sim.LatchEarly: 0} {
		synctest.Test(t, func(t *testing.T) {
			c, err := sim.New("ps35", sim.Options{Jitter: 20 * time.Millisecond, Seed: 7, Latch: latch, Setup: []string{"INIT3", "VGO3"}})
			if err != nil {
				t.Fatal(err)
			}
			line, began := c.Connect(), time.Now()
			defer func() { _ = line.Close() }()
			time.Sleep(time.Second)
			var times []time.Duration
			for replies := bufio.NewReader(line); len(times) < 40; {
				asked := time.Now()
				_, _ = io.WriteString(line, "?CMDPOS3\r")
				reply, _ := replies.ReadString('\r')
				counts, _ := strconv.ParseFloat(strings.TrimSpace(reply), 64)
				times = append(times, time.Since(asked))
				// The ramp of 50 ms costs half its time.
				if want := 4000 * (asked.Sub(began).Seconds() + share*time.Since(asked).Seconds() - 0.025); counts < want-2 || counts > want+2 {
					t.Fatalf("latch %d: read %v, want %v", latch, counts, want)
				}
			}
			if low, high := slices.Min(times).Milliseconds(), slices.Max(times).Milliseconds(); low < 20 || low > 23 || high < 36 || high > 39 {
				t.Errorf("commands take %d to %d ms", low, high)
			}
			if first != nil && !slices.Equal(first, times) {
				t.Error("the same seed gives other times")
			}
			first = times
		})
	}
}

// A rigid load of three times the inertia halves the 20.7 Hz, so the first peak comes after 49 ms.
func TestLoadAddsItsInertiaAndIsStored(t *testing.T) {
	m := sim.UsualMotor()
	m.LoadInertia, m.Resonance = 3, 300
	ps35(t, jump, func(h *host) {
		if err := h.SetMotor(3, m); err != nil {
			t.Fatal(err)
		}
		h.do("PSET3=100 PGO3")
		counts := h.trace(100)
		h.wantNear("the time of the peak", float64(slices.Index(counts, slices.Max(counts))+1), 49, 2)
		state, err := h.State()
		if _, notRead := sim.New("ps35", sim.Options{State: state}); err != nil || notRead != nil || !strings.Contains(string(state), `"LoadInertia":3`) {
			t.Errorf("the state lacks the motor: %v, %v", err, notRead)
		}
	})
}

// An error of 3 counts gives an output of 75: above the friction of 49, below twice that.
func TestStictionHoldsWhatFrictionWouldNot(t *testing.T) {
	for stiction, moves := range map[float64]bool{0: true, 0.0015: false} {
		ps35(t, jump+"FKI3=0 FKD3=0", func(h *host) {
			m := sim.UsualMotor()
			m.Stiction = stiction
			if err := h.SetMotor(3, m); err != nil {
				t.Fatal(err)
			}
			if h.run("PSET3=3 PGO3"); (h.Probe(3).Position > 8000) != moves {
				t.Errorf("with stiction of %v it stands at %v", stiction, h.Probe(3).Position)
			}
			if h.SetMotor(1, m) == nil || h.SetMotor(3, sim.Motor{}) == nil {
				t.Error("a stepper's axis or a motor of zeros was taken")
			}
		})
	}
}
