package sim_test

import (
	"testing"
	"time"
)

func (h mx4qHost) drive(name string, amounts ...float64) {
	h.t.Helper()
	for _, amount := range amounts {
		if err := h.SetInput(0, name, amount); err != nil {
			h.t.Fatal(err)
		}
	}
}

func (h mx4qHost) wantPins(want string) {
	h.t.Helper()
	if got, err := h.Inspect(0, "outputs"); err != nil || got != want {
		h.t.Errorf("the outputs are %s (%v), want %s", got, err, want)
	}
}

func TestMX4QStopInputActsByItsMode(t *testing.T) {
	// From V1000 the ramp A20 takes 16²/(2·0.125) = 1024 counts.
	for flags, way := range map[string]float64{"F0": 0, "F1": 1024} {
		mx4qBus(t, "M1 Z0 J10000 "+flags, func(h mx4qHost) {
			h.script("G")
			time.Sleep(time.Second)
			from := h.read("P")
			h.drive("stop", 1)
			time.Sleep(2 * time.Second)
			h.wantNear("the way", float64(h.read("P")-from), way, 40)
			h.script("S=S45 G E=E81 H E=E81 E=E80")
			h.drive("stop", 0)
			h.finish("S=S44 G")
			h.wantCount(0x10000) // the same jump, not a second one
		})
	}
	mx4qBus(t, "M1 Z0 F2", func(h mx4qHost) {
		h.drive("stop", 1, 0)
		h.script("S=SC0")
		h.drive("run", 0, 1)
		h.script("S=S44")
	})
}

func TestMX4QCapturesOnceAfterB(t *testing.T) {
	mx4qBus(t, "M1 Z0 J1000", func(h mx4qHost) {
		h.drive("capture", 1, 0)
		h.script("S=S44 B800 S=S04 B=B000800 S=S44")
		for range 2 {
			h.drive("go", 1, 0)
			time.Sleep(time.Minute)
			h.drive("capture", 1, 0)
		}
		h.wantCount(0x2000)
		h.script("S=S64")
		h.wantNear("B", float64(h.read("B")), 0x1000, 1)
		h.script("S=S44")
	})
}

func TestMX4QFollowsTheHandwheelWithinItsLimits(t *testing.T) {
	mx4qBus(t, "M1 K-4000 L-1000 U1000 F4", func(h mx4qHost) {
		h.drive("handwheel", 4000)
		time.Sleep(2 * time.Second)
		h.wantNear("P", float64(h.read("P")), -2000, 10)
		time.Sleep(time.Minute)
		h.wantCount(-0x1000)
		h.finish("K10000")
		h.wantCount(0xFFF)
	})
}

func TestMX4QInputsAndOutputs(t *testing.T) {
	mx4qBus(t, "M1 OA3", func(h mx4qHost) {
		h.drive("uin1", 2.5)
		h.drive("uin2", 5)
		h.drive("home", 1)
		h.script("I7=I7F I9=IFF I4=I00 I0=I21 B100")
		h.wantPins("01010011")
		h.drive("s7", 1)
		h.script("I1=I40")
		h.wantPins("10100011")
		for name, amount := range map[string]float64{"uin1": 5.1, "go": 2, "handwheel": 125_000, "joystick": 0} {
			if h.SetInput(0, name, amount) == nil {
				h.t.Errorf("%s takes %g", name, amount)
			}
		}
	})
}
