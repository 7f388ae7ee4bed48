package ps3x

import (
	"math"
	"strings"
	"testing"

	"stagewright/device"
)

var (
	stepper = device.Values{"MOTYPE": 2, "MCSTP": 50, "FST": 1024, "AMPSHNT": 0, "DRICUR": 50, "HOLCUR": 50, "MAXOUT": 99}
	servo   = device.Values{"MOTYPE": 0, "FST": 256}
)

func encoded(t *testing.T, name string, amount float64, v device.Values) device.Values {
	t.Helper()
	changes, err := ps35.Encode(ps35.Table().Find(name), amount, v, nil)
	if err != nil {
		t.Fatal(err)
	}
	return changes
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if math.Abs(got-want) > 1e-5*math.Abs(want) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// Section 11.2: 1800 rev/min on 500 lines is V = 1006633, or 30 mm/s on a pitch of 1 mm.
func TestServoSpeedOfTheManualsExample(t *testing.T) {
	if got := encoded(t, "PVEL", 1800.0/60*2000, servo)["PVEL"]; got != 1006633 {
		t.Errorf("PVEL=%d, want 1006633", got)
	}
	near(t, "mm/s", 1006633*ps35.scale("PVEL", servo)/2000, 30)
}

// Section 11.1: 400 full steps a second. 400 · 50 · 256 µs · 65536 = 335544.32, whatever FST is.
func TestOpenLoopCycleIsAlways256Microseconds(t *testing.T) {
	if got := encoded(t, "PVEL", 400*50, stepper)["PVEL"]; got != 335544 {
		t.Errorf("PVEL=%d, want 335544", got)
	}
}

// Chapter 11: a ramp takes V·T/ACC seconds and V²/(131072·ACC) counts.
func TestRampTimeAndDistance(t *testing.T) {
	speed, ramp := 503316*ps35.scale("PVEL", stepper), 2577*ps35.scale("ACC", stepper)
	near(t, "time", speed/ramp, 503316*256e-6/2577)
	near(t, "distance", speed*speed/(2*ramp), 503316.0*503316/(131072*2577))
}

// Section 8.2: the jerk is 0.32. One count per cycle³ is 2³² raw.
func TestJerkHas32FractionBits(t *testing.T) {
	near(t, "jerk", (1<<32)*ps35.scale("JACC", stepper), 1/(256e-6*256e-6*256e-6))
}

func TestSampleTimeIsRoundedToTheControllersGrid(t *testing.T) {
	for fst, cycle := range map[device.Raw]float64{204: 204.8e-6, 205: 204.8e-6, 500: 512e-6, 19968: 19968e-6} {
		near(t, "one count a cycle", 65536*ps35.scale("PVEL", servo.With(device.Values{"FST": fst})), 1/cycle)
	}
}

func TestCurrentsRoundDown(t *testing.T) {
	for _, c := range []struct {
		amperes           float64
		inRange, wantsRaw device.Raw
	}{{0.6, 0, 50}, {0.611, 0, 50}, {1.08, 0, 90}, {1.2, 0, 99}, {1.44, 1, 43}, {1.8, 1, 54}, {0.33, 1, 10}} {
		if got := encoded(t, "DRICUR", c.amperes, stepper.With(device.Values{"AMPSHNT": c.inRange})); got["DRICUR"] != c.wantsRaw || len(got) != 1 {
			t.Errorf("%v A in range %d gives %v, want DRICUR=%d", c.amperes, c.inRange, got, c.wantsRaw)
		}
	}
}

func TestACurrentBeyondTheLowRangeKeepsTheOtherInAmperes(t *testing.T) {
	got := encoded(t, "DRICUR", 1.44, stepper) // holding 0.6 A is 18.2 % of 3.3 A
	if got["AMPSHNT"] != 1 || got["DRICUR"] != 43 || got["HOLCUR"] != 18 {
		t.Errorf("got %v", got)
	}
	if _, err := ps35.Encode(ps35.Table().Find("DRICUR"), 1.44, stepper, device.Values{"HOLCUR": 50}); err == nil {
		t.Error("the range changed under a holding current that was given raw")
	}
}

func TestCheckRefuses(t *testing.T) {
	for _, c := range []struct {
		model   *model
		changes device.Values
		want    string // "" if allowed
	}{
		{ps35, device.Values{"AMPSHNT": 1, "DRICUR": 70}, "DRICUR=70 is 2.31 A in the high range; the output stage carries 1.8 A (54 %)"},
		{ps35, device.Values{"AMPSHNT": 1, "HOLCUR": 55}, "HOLCUR=55 is 1.815 A"},
		{ps35, device.Values{"AMPSHNT": 1, "DRICUR": 54}, ""},
		{ps35, device.Values{"MAXOUT": 49}, "MAXOUT=49"},
		{ps35, device.Values{"DRICUR": 100}, "99 or less"},
		{ps35, device.Values{"FST": 19986}, "204 to 19968"},
		{ps35, device.Values{"MCSTP": 0}, "MCSTP=0"},
		{ps35, device.Values{"SMK": 0b0110, "RMK": 0b0010}, ""},
		{ps35, device.Values{"SMK": 0b1111}, "one input for each"},
		{ps30, device.Values{"SMK": 0b0110}, "cannot evaluate"},
		{ps30, device.Values{"RMK": 0b1001}, "exactly one"},
		{ps30, device.Values{"LMK": 3, "SLMIN": 5, "SLMAX": 5}, "no room"},
	} {
		refusals := ""
		for _, finding := range c.model.Check(stepper, c.changes) {
			if finding.Severity == device.Refusal {
				refusals += finding.Text
			}
		}
		if !strings.Contains(refusals, c.want) || c.want == "" && refusals != "" {
			t.Errorf("%s %v: got %q, want %q", c.model.name, c.changes, refusals, c.want)
		}
	}
}
