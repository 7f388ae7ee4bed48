package sim_test

import (
	"bytes"
	"encoding/json"
	"hash/crc32"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"stagewright/device/sim"
)

func TestMX4QControlLaw(t *testing.T) {
	// As in section 11.1, a target without an encoder gives a steady output. I3 reads 3F at 64 units.
	for setup, want := range map[string]string{
		"C020000 T10":         "I3=I20", // 2·16
		"C000200 X081010 T10": "I3=I10", // 2·8·256/256
		"C200000 Y3B T10":     "I3=I3A",
		"C0000FF T10":         "I3=I00",
	} {
		mx4qBus(t, "M1 "+setup, func(h mx4qHost) {
			h.plant(0, sim.DeadEncoder)
			h.finish("G")
			h.script(want)
		})
	}
}

func TestMX4QOvercurrentLastsItsArea(t *testing.T) {
	mx4qBus(t, "M1 Y7F T100", func(h mx4qHost) {
		h.plant(0, sim.DeadEncoder)
		h.script("G")
		time.Sleep(1400 * time.Millisecond)
		h.script("I3=I7D")
		time.Sleep(200 * time.Millisecond)
		h.script("I3=I3F")
		h.wantNear("the peak output", h.Probe(0).PeakOutput, 127.0/128*100, 0.01)
	})
}

func TestMX4QGainsShapeTheStepResponse(t *testing.T) {
	overshoot := func(gains string) (counts float64) {
		mx4qBus(t, "M1 A7FFF V7FFF T20 G "+gains, func(h mx4qHost) {
			for range 500 {
				time.Sleep(mx4qCycle)
				counts = max(counts, h.Probe(0).Position-8032)
			}
		})
		return counts
	}
	damped, factory, undamped := overshoot("C080240"), overshoot("C200220"), overshoot("C200200")
	if damped > 3 || factory <= damped || factory >= 32 || undamped <= 32 {
		t.Errorf("a step of 32 overshoots by %.1f with much KD, %.1f as delivered, %.1f without", damped, factory, undamped)
	}
}

func TestMX4QReversedEncoderRunsAway(t *testing.T) {
	mx4qBus(t, "M1 T4000", func(h mx4qHost) {
		h.plant(0, sim.ReversedEncoder)
		h.script("G")
		time.Sleep(300 * time.Millisecond)
		h.script("E=E02 E=E02")
		if p := h.read("P"); p >= 0 {
			t.Errorf("P is %d, want it negative", p)
		}
		h.finish("")
		h.script("E=E0A S=S51")
		h.wantPlace(0, 102, 0.001)
	})
}

func TestMX4QDeadEncoderShowsAsLagAndStall(t *testing.T) {
	mx4qBus(t, "M1 X400110 D4002 T4000", func(h mx4qHost) {
		h.plant(0, sim.DeadEncoder)
		h.script("G")
		time.Sleep(100 * time.Millisecond)
		h.finish("E=E02 F=F1000 P=P000000")
		h.script("E=E0A S=S51 M0 E=E08")
	})
}

func TestMX4QWiringFaults(t *testing.T) {
	for fault, scripts := range map[sim.Fault][2]string{
		sim.InvertedSwitches:  {"E=E08 F=F0030", "DFF F0 E=E00"},
		sim.UnpluggedSwitches: {"E=E08 F=F0030", "M1 T10 G E=E09"},
		sim.SwappedSwitches:   {"M1 T-4000 G", "E=E08 F=F0030"},
		sim.NoRelease:         {"I0=I00 M1", "E=E01 S=SD0"},
		sim.WrongPitch:        {"M1 T-1000 G", "E=E08"},
	} {
		mx4qBus(t, "", func(h mx4qHost) {
			h.plant(0, fault)
			h.finish(scripts[0])
			h.script(scripts[1])
		})
	}
}

func TestMX4QAttach(t *testing.T) {
	mx4qBus(t, "M1 T4000 G", func(h mx4qHost) {
		stage := sim.Stage{PerTurn: 1, Travel: 10}
		if h.Attach(0, stage) == nil || h.Attach(2, stage) == nil || h.Attach(1, sim.Stage{}) == nil || h.Plant(2) == nil {
			t.Error("a moving axis, an absent one or an impossible stage was accepted")
		}
		h.finish("")
		h.endless()
		h.finish("S=SD0 M1 Z5")
		h.wantPlace(0, 1, 0.002) // the cam ends at 0°, and the index pulse is half a turn on
	})
}

func TestMX4QMotionGoesOnInTheState(t *testing.T) {
	mx4qBus(t, "@1 M1 V100 T20000 G", func(h mx4qHost) {
		state, err := h.State()
		if err != nil {
			t.Fatal(err)
		}
		time.Sleep(100_000 * mx4qCycle)
		next := mx4qHost{connect(h.t, newController(h.t, "mx4q", sim.Options{State: state, Axes: []int{5}}))}
		next.wantPlace(1, 54, 0.01)
		time.Sleep(365 * 24 * time.Hour)
		next.script("@=@01 V=V0100")
		next.wantCount(0x20000)
	})
}

func TestMX4QRefusesAnImpossibleState(t *testing.T) {
	state, err := newController(t, "mx4q", sim.Options{}).State()
	var saved struct{ Snapshot json.RawMessage }
	if err != nil || json.Unmarshal(state, &saved) != nil {
		t.Fatal("no state:", err)
	}
	sum := func(snapshot []byte) []byte {
		return strconv.AppendUint(nil, uint64(crc32.ChecksumIEEE(snapshot)), 10)
	}
	for field, want := range map[string]string{
		"Address": "no address", "A": "A must", "Mode": "unknown mode", "Tick": "motor's state",
		"Speed": "impossible", "O": "out of range", "CountsPerTurn": "slide",
	} {
		snapshot := bytes.Replace(saved.Snapshot, []byte(`"`+field+`":`), []byte(`"`+field+`":9999`), 1)
		forged := bytes.Replace(bytes.Replace(state, saved.Snapshot, snapshot, 1), sum(saved.Snapshot), sum(snapshot), 1)
		if _, err := sim.New("mx4q", sim.Options{State: forged}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", field, err, want)
		}
	}
}

func TestMX4QSurvivesRandomInput(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	pick := func(from string) string { return string(from[random.IntN(len(from))]) }
	mx4qBus(t, "", func(h mx4qHost) {
		for range 3000 {
			noise := make([]byte, random.IntN(6))
			for i := range noise {
				noise[i] = byte(random.Uint32())
			}
			text := pick(`ABCDEFFGGGGHIJKLMMMOPSTTUVVXYZZ\_`) + pick("    +-*")
			for range random.IntN(3) * random.IntN(4) {
				text += pick("0011223456789ABCDEF")
			}
			h.exchange(string(noise)+mx4qFrame(text), 20*time.Millisecond)
			state, err := h.State()
			if err == nil {
				_, err = sim.New("mx4q", sim.Options{State: state})
			}
			if err != nil {
				t.Fatalf("after %q: %v", text, err)
			}
		}
		h.script(`@0 \=\010B69`)
	})
}
