package sim_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device/sim"
)

const programLine = "04000015F90000000000000000000A0B"

func (h *host) set(axis int, input string, amount float64) {
	h.t.Helper()
	if err := h.SetInput(axis, input, amount); err != nil {
		h.t.Fatal(err)
	}
}

func (h *host) wantShown(axis int, name, want string) {
	h.t.Helper()
	if got, err := h.Inspect(axis, name); got != want || err != nil {
		h.t.Errorf("%s is %q (%v), want %q", name, got, err, want)
	}
}

func TestInputsReadAsAnalogAndDigital(t *testing.T) {
	ps35(t, "", func(h *host) {
		for input, volts := range map[string]float64{"input1": 1, "input3": 5, "input6": 2, "input8": 3.3, "emergency": 1} {
			h.set(0, input, volts)
		}
		h.set(1, "home", 1)
		h = h.restart()
		for query, reply := range map[string]string{
			"?INPUTS": "10100100", "?INPTTL": "10100100", "?ANIN1": "205", "?ANIN2": "0", "?ANIN3": "1023",
			"?EMERGINP": "1", "?AXSIGNALS1": "0000000000001000",
		} {
			h.want(query, reply)
		}
	})
}

func TestBadInputsNameTheCause(t *testing.T) {
	for _, c := range []struct {
		model  string
		axis   int
		name   string
		amount float64
		want   string
	}{
		{"ps35", 0, "input9", 0, "input8, joystick-x"},
		{"ps35", 1, "scale-deviation", 0, "only home"},
		{"ps30", 4, "home", 0, "axes 1 to 3"},
		{"ps30", 0, "input1", 5.1, "between 0 and 5"},
		{"ps30", 0, "input1", math.NaN(), "finite"},
		{"ps30", 1, "home", 0.5, "whole"},
	} {
		err := newController(t, c.model, sim.Options{}).SetInput(c.axis, c.name, c.amount)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.want)
		}
	}
}

func TestJoystickSteersOutsideItsDeadZone(t *testing.T) {
	const full = -4 / 256e-6
	ps35(t, "INIT2 JPLAY=2 JPLAZ=3 JZEROY=523 JZONE=100 JVEL2=-262144 JOYACC2=1024 ATOT2=1", func(h *host) {
		h.wantRefusal("JOYON", "07")
		h.do("JPLAZ=0 JOYON")
		time.Sleep(time.Second)
		h.wantSlideAt(2, 40000) // nothing is plugged in
		for _, c := range []struct{ reading, velocity float64 }{{623, 0}, {823, full / 2}, {423, 0}, {0, -full}, {1023, full}} {
			h.set(0, "joystick-y", c.reading/511.5-1)
			h = h.restart()
			time.Sleep(512 * cycle)
			h.wantNear(fmt.Sprint("the velocity at ", c.reading), h.Probe(2).Velocity, c.velocity, 1e-6)
		}
		h.want("?ASTAT", "IJI")
		h.do("JOYOFF")
		h.wantStopAfter(2, 256*cycle)
		h.run("JOYON STOP2")
		h.want("?ASTAT", "IRI")
		h.run("JOYON")
		h.want("?ASTAT", "ILI")
	})
}

func TestHoldingBrakeDrivesItsPort(t *testing.T) {
	ps35(t, "HBCH1=2 HBFV1=90 HBSV1=30 HBTI1=100 OPWM2=55", func(h *host) {
		h.want("?OPWM2", "0")
		h.do("INIT1")
		time.Sleep(99 * time.Millisecond)
		h.wantShown(1, "brake", "90")
		h.want("?OPWM2", "30")
		h.run("PSET1=-50000 PGO1")
		h.wantShown(1, "brake", "0")
		h.do("HBCH1=0")
		h.want("?OPWM2", "55")
	})
}

func TestOutputStageBitsActAtInit(t *testing.T) {
	ps35(t, "ETTLOUTS1=1101 ETTLOUTC1=0100 ETTLOUTS1=1", func(h *host) {
		h.wantShown(1, "output-stage-pins", "1001")
		h.wantShown(1, "output-stage", "0000")
		h.do("INIT1")
		h.wantShown(1, "output-stage", "1001")
	})
}

func TestErrorMemoryKeepsTheLastTwenty(t *testing.T) {
	ps35(t, "", func(h *host) {
		for code := range 21 {
			h.set(0, "error", float64(code+1))
		}
		h.want("?ERR", "0002")
		h.want("?ERR", "0003")
		h.do("ERRCLEAR")
		h.want("?ERR", "0")
	})
}

func TestProgramIsStoredAndRunsWithoutEffect(t *testing.T) {
	ps35(t, "SAMEM38=50 SALOAD11="+programLine, func(h *host) {
		h.wantShown(0, "program-summed", "0")
		h.do("SACHKS SAEXEC1")
		h = h.restart()
		h.wantShown(0, "program", "11="+programLine+"\n")
		h.wantShown(0, "program-summed", "1")
		h.wantShown(0, "program-running", "1")
		h.do("SAEXEC0")
		h.wantShown(0, "program-running", "0")
		h.want("SASTEP1", "2")
		h.want("?SAMEM38", "50")
		for command, code := range map[string]string{"SALOAD1=0400": "03", "SAEXEC2": "01", "SAMEM=1": "01", "SAMEM1=2147483648": "04"} {
			h.wantRefusal(command, code)
		}
	})
}

func TestWhatEachResetErases(t *testing.T) {
	setup := "INIT1 CNT1=5 BAUDRATE=57600 OUTPUT1=1 AXOUTPUT1=1 ETTLOUTS1=1 SAMEM1=7 SAEXEC1 SALOAD0=" + programLine + " " + threeLines
	bothModels(t, setup, func(h *host) {
		h.set(0, "error", 1211)
		h.do("RESETAC")
		h.want("?ASTAT", "III")
		h.want("?CNT1", "5")
		h.want("?SAMEM1", "7")
		h.want("?POSTAB1", "1600,-800,0,0,0,0,0,0,100,0,0,3,0,0,")
		h.wantShown(0, "baud", "9600")
		h.wantShown(1, "axis-output", "1")

		h.do("RESETMB")
		for query, reply := range map[string]string{"?CNT1": "0", "?SAMEM1": "0", "?POSTAB1": emptyLine, "?OUTPUTS": "00000", "?ERR": "1211"} {
			h.want(query, reply)
		}
		h.wantShown(0, "baud", "57600")
		h.wantShown(0, "program", "0="+programLine+"\n")
		h.wantShown(0, "program-running", "0")
		h.wantShown(1, "axis-output", "0")
		h.wantShown(1, "output-stage-pins", "0000")
	})
}

func TestClearedTableLeavesNothingInTheState(t *testing.T) {
	state, err := newController(t, "ps30", sim.Options{Setup: strings.Fields(threeLines + "PTABCLR0=3")}).State()
	if err != nil || bytes.Contains(state, []byte(`"Path"`)) {
		t.Errorf("got %s, %v", state, err)
	}
}

// Both states were stored one second into an S-curve on axis 1. Axis 2 is in
// velocity mode in version 2, and on a path of 3000 counts in version 3.
func TestStatesOfVersions2And3LoadAndGoOn(t *testing.T) {
	for version, c := range map[int]struct{ during, after, baud string }{2: {"SVR", "RLR", "19200"}, 3: {"SCR", "RRR", "9600"}} {
		state, err := os.ReadFile(fmt.Sprintf("testdata/ps30-version%d.json", version))
		if err != nil {
			t.Fatal(err)
		}
		synctest.Test(t, func(t *testing.T) {
			time.Sleep(time.Until(time.Date(2026, 1, 1, 12, 0, 1, 0, time.UTC)))
			h := connect(t, newController(t, "ps30", sim.Options{State: state}))
			h.want("?ASTAT", c.during)
			h.want("?OPWM1", "20")
			h.run("")
			h.want("?ASTAT", c.after)
			h.wantSlideAt(1, 90000)
			h.wantShown(0, "baud", c.baud)
			if version == 3 {
				h.wantSlideAt(2, 43000)
			}
		})
	}
}
