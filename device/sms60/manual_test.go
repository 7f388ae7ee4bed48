package sms60

import (
	"math"
	"math/big"
	"strings"
	"testing"

	"stagewright/device"
	"stagewright/device/sim"
)

func TestPrintedReplies(t *testing.T) {
	for _, c := range []struct {
		form, text string
		want       device.Raw
	}{
		{"?ST", "MOTION=1, LIMIT=0, CMD ERR=1, JOY ON=0, E STOP=0, REF=0", 5},
		{"?ST", "MOTION=0, LIMIT=1, CMD_ERR=0, JOY_ON=1, E_STOP=1, REF=1", 58},
		{"?ST", "005", 5},
		{"?SWn", "MINS=1, MAXS=0, MIND=0, MAXD=0, MOV=0, PCR=1, TURN=0", 33},
		{"?SWn", "MINS=0, MAXS=1, MIND=1, MAXD=1, MOV=1, PCR=0, TURN=1", 94},
		{"?MOV", "101T", 4},
		{"?JPLA", "10", 10},
		{"?JDIR", "00", 0},
		{"?RDNEn", "0", 0},
		{"?CNTn", "+8388607", 8388607},
		{"?CNTn", "-8388608", -8388608},
		{"?VD", "SMS 60 V.1.0 (C) 15.03.2002 OWIS GmbH Staufen", 0},
		{"?REF", "0", 0},
		{"?REF", "REF Pos. Axis #1", 1},
		{"?REF", "MIN Limit blocked Axis # 2", 16 + 2},
		{"?REF", "REF Motion Axis 3 terminated by STP", 32 + 3},
		{"?REF", "No MIN Limit defined Axis #4", 64 + 4},
		{"?REF", "No REF SW defined Axis #5", 128 + 5},
		{"?REF", "REF Motion Axis #6 not possible", 192 + 6},
		{"?REF", "Internal Error Axis #1", internalError + 1},
	} {
		if got, err := decode(c.form, c.text); err != nil || got.value != c.want {
			t.Errorf("%s %q is %d (%v), want %d", c.form, c.text, got.value, err, c.want)
		}
	}
	for _, c := range [][2]string{{"?ST", "237"}, {"?ST", "MOTION=1, LIMIT=0"}, {"?SWn", "?"}, {"?MOV", "102"}, {"?VELn", "2x7"}, {"?VD", "0"}, {"?REF", "Axis #1"}} {
		if got, err := decode(c[0], c[1]); err == nil {
			t.Errorf("%q is taken for %d", c, got.value)
		}
	}
}

func TestTheTableOfSection32(t *testing.T) {
	const rows = `?ST ++++  STP ++-+  STP1 ++++  ?STP +++-  ?REF +++-  ?CNT1 ++-+  ?SET1 +---  SET1=5 +---  ?VACT1 ++-+
		GO ----  GO1 +---  ?SW1 ++-+  ?MOV ++-+  ?MOD1 +---  MOD1=1 +---  ?JVX ---+  ?JVY ---+  JVX=5 ----  JVY=5 ----
		JOFF ---+  POS1=5 ++-+  ?POS1 ++-+  ?RDNE1 ++-+  ?JPLA ---+  ?JDIR ---+  ?VEL1 ----  ?VD ----  MOFF1 ----`
	fields := strings.Fields(rows)
	for i := 0; i < len(fields); i += 2 {
		for column, p := range []phase{goPhase, freePhase, referencePhase, joystickPhase} {
			if got := p.permits(parse(fields[i]).form); got != (fields[i+1][column] == '+') {
				t.Errorf("%s in column %d: got %v", fields[i], column+1, got)
			}
		}
	}
}

func TestTheExampleOfMOV(t *testing.T) {
	o := after("VGO4=100", "SET1=90000", "SET3=90000", "GO1", "GO3")
	o.Axes = []int{1, 2, 3, 4}
	onRig(t, o, func(r *rig) {
		r.answers("?MOV", "101T")
		r.is(1, device.Moving)
		r.is(2, device.Ready)
		r.is(3, device.Moving)
		if now := r.is(4, device.Moving); now.Code != "TURN" || len(r.Identity().Axes) != 4 {
			r.t.Errorf("got %+v of %v", now, r.Identity())
		}
	})
}

func TestTheExampleOfTheStopReport(t *testing.T) {
	for term, want := range map[string]string{"TERM=0": "2081", "TERM=1": "GO Axis 1..6 terminated by STP"} {
		onRig(t, sim.Options{Axes: []int{1, 2, 3, 4, 5, 6}, Setup: []string{term, "SET1=90000", "GO1"}}, func(r *rig) {
			r.answers("STP", "")
			r.is(2, device.Ready)
			r.answers("?STP", want)
			r.answers("?STP", "0")
		})
	}
}

func TestTheStandardValues(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		r.holds(1, device.Values{"VEL": 237, "ACC": 5, "LS": 31, "LM": 0, "PCR": 100, "MOD": 0, "LVEL": 118, "FVEL": 59})
		r.holds(device.Global, device.Values{"JPLA": 10, "JDIR": 0})
	})
}

// Section 2.7.2 gives one unit in four forms, and 2.7.1 says that 237 is 400 full steps, or two turns, a second.
func TestTheSpeedFormula(t *testing.T) {
	vel := table().Find("VEL")
	unit := Model().Scale(vel, nil)
	fullSteps := unit / float64(Model().CountsPerStep(nil))
	for want, got := range map[float64]float64{42.1875: unit, 1.6875: fullSteps, 0.0084375: fullSteps / 200, 0.50625: fullSteps / 200 * 60} {
		if math.Abs(got/want-1) > 1e-12 {
			t.Errorf("got %g, want %g", got, want)
		}
	}
	if got, err := Model().Encode(vel, 400*25, nil, nil); err != nil || got["VEL"] != 237 {
		t.Errorf("got %v (%v)", got, err)
	}
	if _, err := Model().Encode(table().Find("ACC"), 1, nil, nil); err == nil {
		t.Error("ACC has been given a unit")
	}
}

func fit(demand device.Demand) (device.Fitting, device.Values) {
	fitting, values := model{}.Fit(1, demand, nil), device.Values{}
	for _, fitted := range fitting.Values {
		values[fitted.Name] = fitted.Value
	}
	return fitting, values
}

// A screw of 1 mm pitch has 5000 counts to the millimetre: 5 mm/s is 592.6, and 0.5 mm/s is 59.3.
// LS=19 and LM=0 are the examples of sections 2.7.4 and 2.7.5.
func TestFitAndDemand(t *testing.T) {
	steps := big.NewRat(200, 1)
	fitting, values := fit(device.Demand{
		Motor: device.Stepper, StepsPerUnit: steps, Limits: true, Reference: device.NegativeEnd,
		Drive: device.Wish{Amount: 1.44}, Hold: device.Wish{Amount: 0.72},
		Speed: device.Wish{Amount: 5}, Approach: device.Wish{Amount: 3}, Creep: device.Wish{Amount: 0.5},
	})
	for name, want := range (device.Values{"LS": 19, "LM": 0, "PCR": 62, "VEL": 593, "LVEL": 236, "FVEL": 59}) {
		if got, set := values[name]; !set || got != want {
			t.Errorf("%s is %d, want %d", name, got, want)
		}
	}
	if found := Model().Check(nil, values); fitting.Board["current"] != "1.15" || fitting.Reference.Number != 2 || len(found) > 0 {
		t.Errorf("got %+v and %v", fitting, found)
	}
	d := model{}.Demand(values, steps)
	if math.Abs(d.Speed.Amount-5) > 0.005 || !d.Limits || d.ActiveLow || d.Reference != device.NegativeEnd || d.Drive.Amount != 0 || d.Ramp.Amount != 0 {
		t.Errorf("got %+v", d)
	}
}

func TestFitKeepsToTheCurrentSwitch(t *testing.T) {
	for amperes, want := range map[float64]string{0.1: "", 0.18: "0.18", 0.5: "0.5", 1.54: "1.15", 1.55: "1.55", 4: "2.74"} {
		fitting, _ := fit(device.Demand{Motor: device.Stepper, StepsPerUnit: big.NewRat(1, 1), Drive: device.Wish{Amount: amperes}})
		isRefused := fitting.Findings[device.MotorTopic][0].Severity == device.Refusal
		if fitting.Board["current"] != want || fitting.Underpowered != (amperes == 4) || isRefused != (want == "") {
			t.Errorf("%g A: got %+v", amperes, fitting)
		}
	}
	if fitting, values := fit(device.Demand{Motor: device.DC}); len(values) > 0 || fitting.Findings[device.MotorTopic][0].Severity != device.Refusal {
		t.Errorf("a DC motor got %+v", fitting)
	}
}

func TestDemandTakesTheLevelOfASwitchInUse(t *testing.T) {
	for _, v := range []device.Values{{"LS": 2, "LM": 2}, {"LS": 28, "LM": 28}, {"LS": 19, "LM": 19}} {
		if !(model{}).Demand(v, nil).ActiveLow {
			t.Errorf("%v is not active low", v)
		}
	}
}

func TestCheck(t *testing.T) {
	held := device.Values{"LS": 31, "LM": 0, "AXIS": 2}
	for _, c := range []struct {
		changes device.Values
		want    device.Severity
	}{
		{device.Values{"VEL": 3600, "ACC": 20, "LVEL": 236, "LS": 19}, ""},
		{device.Values{"VEL": 8192}, device.Refusal},
		{device.Values{"JPLA": 17}, device.Refusal},
		{device.Values{"JPLA": 13}, device.Warning},
		{device.Values{"VEL": 3601}, device.Warning},
		{device.Values{"LVEL": 237}, device.Warning},
		{device.Values{"LS": 17}, device.Warning},
		{device.Values{"LM": 4}, device.Warning},
	} {
		var got device.Severity
		for _, finding := range Model().Check(held, c.changes) {
			got += finding.Severity
		}
		if got != c.want {
			t.Errorf("%v: got %q, want %q", c.changes, got, c.want)
		}
	}
}
