package sim_test

import (
	"testing"
	"time"

	"stagewright/device/sim"
)

func TestMX4QFirstMove(t *testing.T) {
	mx4qBus(t, "M1 T4000 G000000", func(h mx4qHost) {
		// 16384 counts at 16 a cycle, and 16/0.125 cycles for the ramps.
		time.Sleep(1150 * mx4qCycle)
		if !h.Probe(0).Moving {
			t.Error("the move ended early")
		}
		time.Sleep(4 * mx4qCycle)
		h.finish("S=S54 E=E00")
		h.wantCount(0x4000)
		h.wantPlace(0, 12.192, 0.001)
		h.wantPlace(1, 4, 0)
	})
}

func TestMX4QPrintedMoves(t *testing.T) {
	mx4qBus(t, "", func(h mx4qHost) {
		h.endless()
		h.finish("M1 T30A6 V3FF A3A G")
		h.wantCount(0x30A6)
		h.script("TFD3014 G")
		time.Sleep(time.Second)
		h.wantSpeed(-0x3FF / 256.0)
		h.script("V68F3")
		h.wantSpeed(-0x3FF / 256.0)
		h.script("G")
		time.Sleep(time.Second)
		h.wantSpeed(-0x68F3 / 256.0)
		h.finish("")
		h.wantCount(-0x2CFEC)
		for _, step := range []struct {
			script string
			count  int64
		}{
			{"T4302F V100E AA2 G H", 0}, {"T4A333 G", 0x4A333}, {"T-111 G", -0x111}, {"G", -0x111}, {"T0 G", 0},
			{"J5402 G", 0x5402}, {"G", 0xA804}, {"H", 0}, {"G", 0x5402}, {"J-12 G", 0x53F0}, {"G", 0x53DE},
		} {
			h.finish(step.script)
			h.wantCount(step.count)
		}
	})
}

func TestMX4QJumpsUnderWay(t *testing.T) {
	for script, want := range map[string]int64{
		"M1 J1000 G G G": 0x1000, "M3 J1000 G G G": 0x3000,
		"M1 J1000 G V0 G V1000 G": 0x1000, "M3 J1000 G V0 G V1000 G": 0x1000,
	} {
		mx4qBus(t, "", func(h mx4qHost) {
			h.finish(script)
			h.wantCount(want)
		})
	}
}

func TestMX4QStops(t *testing.T) {
	// Braking from 16 counts a cycle takes 16²/(2·0.125) counts, with the A that the move began with.
	for stop, want := range map[string]struct {
		way    float64
		status string
	}{"G": {1024, "S=S50"}, "Z1": {0, "S=S54"}} {
		mx4qBus(t, "M1 T20000 G", func(h mx4qHost) {
			time.Sleep(time.Second)
			h.script("V0 A1 " + stop)
			from := h.Probe(0).Position
			h.finish("")
			h.wantNear("the way after "+stop, h.Probe(0).Position-from, want.way, 40)
			h.script(want.status)
		})
	}
}

func TestMX4QSpeedBelowAccelerationGivesNoMotion(t *testing.T) {
	mx4qBus(t, "M1 T100", func(h mx4qHost) {
		h.finish("V1F G")
		h.finish("P=P000000 E=E00 V20 G")
		h.wantCount(0x100)
	})
}

func TestMX4QVelocityMode(t *testing.T) {
	mx4qBus(t, "", func(h mx4qHost) {
		h.endless()
		for _, step := range []struct {
			script string
			speed  float64
		}{{"M1 V-32C0 M2 G", 50.75}, {"V-2A63 G V=V2A63 F=F2200", -42.387}, {"VE0 G", 0.875}, {"V0 G", 0}} {
			h.script(step.script)
			time.Sleep(time.Second)
			h.wantSpeed(step.speed)
		}
	})
}

func TestMX4QRampOfSection61(t *testing.T) {
	mx4qBus(t, "", func(h mx4qHost) {
		h.attach(0, sim.Stage{Rotary: true, PerTurn: 1, EncoderLines: 1000})
		h.script("M2 A24 V5F92 G")
		time.Sleep(350 * time.Millisecond)
		h.wantNear("rpm halfway", h.Probe(0).Velocity/4000*60, 700, 25)
		time.Sleep(400 * time.Millisecond)
		h.wantNear("rpm", h.Probe(0).Velocity/4000*60, 1400, 25)
		h.finish("V4444 G")
		h.wantNear("rpm at V4444", h.Probe(0).Velocity/4000*60, 1000, 25)
	})
}

func TestMX4QScaleIsDrawnAlong(t *testing.T) {
	mx4qBus(t, "M1 Z0 Z+7FFF00", func(h mx4qHost) {
		h.finish("S=S44 J300 G")
		h.wantCount(0x200)
		h.wantPlace(0, 4.384, 0.001)
		h.script("S=S54 Z8 S=S44")
	})
}

func TestMX4QShiftOfTheScale(t *testing.T) {
	mx4qBus(t, "M1 Z0 Z+200", func(h mx4qHost) {
		h.finish("Z-600 P=PFFFC00 Z+600 P=P000200")
		h.wantPlace(0, 4, 0)
		h.finish("F8 Z-600")
		h.wantCount(0x200)
		h.wantPlace(0, 4-0.768, 0.001)
		h.script("S=S44")
	})
}

func TestMX4QReferenceRuns(t *testing.T) {
	for script, want := range map[string]struct{ place, b float64 }{
		"Z2": {4.5, 1000}, "Z3": {3.5, -1000}, "Z4": {97.5, -1000}, "Z5": {2.5, 1000}, "Z6": {98.5, 1000},
		"Z7": {1.5, -1000}, "D2 Z5": {2.5, 1000}, "V40 Z5": {2.5, 1000},
	} {
		mx4qBus(t, "M1 F80", func(h mx4qHost) {
			h.finish(script + " S=S50")
			h.wantPlace(0, want.place, 0.001)
			h.wantCount(0)
			h.wantNear("B after "+script, float64(h.read("B")), want.b, 5)
			h.script("A=A0010 V=V00E0 S=S44 F=F4000")
		})
	}
}

func TestMX4QReferenceRunLeavesThePreReferenceFirst(t *testing.T) {
	mx4qBus(t, "M1 T-1770 G", func(h mx4qHost) {
		h.finish("")
		h.finish("IA=I02 Z7")
		h.wantPlace(0, 1.5, 0.001)
		h.finish("Z4") // backs away into the negative switch
		h.script("E=E08 F=F0010 Z5 E=E09")
	})
}

func TestMX4QSoftwareLimits(t *testing.T) {
	mx4qBus(t, "M1 L100 U400 F+4", func(h mx4qHost) {
		h.finish("T400 G E=E05 E=E00 TFF G E=E05 J400 G E=E05 P=P000000 T3FF G E=E00")
		h.wantCount(0x3FF)
		h.finish("H")
		h.wantCount(0)
		h.script("E=E04")
	})
}

func TestMX4QLimitSwitchBlocksUntilReleased(t *testing.T) {
	mx4qBus(t, "M1 T-4000", func(h mx4qHost) {
		h.finish("G")
		h.wantPlace(0, 0, 0.01)
		h.finish("E=E08 E=E08 F=F0010 G E=E09 H E=E09 T0 G")
		h.finish("E=E00 T-100 G E=E01 F-30 G")
		h.wantCount(-0x100)
		h.finish("T-4000 G")
		if h.Probe(0).Crashed {
			t.Error("the switch did not stop the slide")
		}
		h.finish("F*CF G")
		if !h.Probe(0).Crashed {
			t.Error("a released switch still stopped the slide")
		}
	})
}

func TestMX4QTrigger(t *testing.T) {
	// The loaded target replaces the first one at the trigger, unless B was asked.
	for ask, want := range map[string]int64{"S=S10": 0x100, "B=B001000 S=S50": 0x2000, "B=B001000 B*": 0x100} {
		mx4qBus(t, "M1 F80 B1000 T2000 G T100", func(h mx4qHost) {
			h.finish(ask)
			h.wantCount(want)
			h.script("S=S54")
		})
	}
}
