package sim_test

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"strings"
	"testing"
	"time"

	"stagewright/device/sim"
)

func (h sms60Host) restart() sms60Host {
	h.t.Helper()
	state, err := h.State()
	if err != nil {
		h.t.Fatal(err)
	}
	return sms60Host{connect(h.t, newController(h.t, "sms60", sim.Options{State: state}))}
}

func TestSMS60SpeedFollowsTheFormula(t *testing.T) {
	sms60Run(t, "VGO1=237", func(h sms60Host) {
		time.Sleep(time.Second)
		h.wantNear("full steps/s", h.Probe(1).Velocity/25, 400, 0.1)
		h.wantAll("?VACT1 237 ?ST 0 ?MOV T00")
		h.do("VGO1=-10")
		time.Sleep(time.Second)
		h.wantNear("microsteps/s", h.Probe(1).Velocity, -421.875, 1e-9)
		h.wantRefused("GO1", "EFREE1")
		h.run("STP")
		h.wantAll("?VACT1 0 ?MOV 000 ?ST 0")
	})
	// 84375 counts at 1000 × 42.1875 counts/s take 2 s, and the ramps add 1000/5000 s.
	sms60Run(t, "VEL1=1000 SET1=84375 GO1", func(h sms60Host) {
		h.wantStopAfter(1, 2200*time.Millisecond)
		h.want("?CNT1", "84375")
	})
}

func TestSMS60PlainGoRepeatsRelativeMoves(t *testing.T) {
	sms60Run(t, "SET1=5000 SET2=1000 MOD3=1 SET3=300", func(h sms60Host) {
		h.run("GO1")
		h.wantAll("?CNT1 5000 ?CNT2 0")
		h.run("GO")
		h.run("SET2=0 GO")
		h.wantAll("?CNT1 15000 ?CNT2 1000 ?CNT3 300")
		h.wantPlace(1, 7, 1e-6)
	})
}

func TestSMS60CannotRetargetAMove(t *testing.T) {
	sms60Run(t, "MOD1=1 SET1=20000 GO1 SET1=5", func(h sms60Host) {
		h.wantRefused("GO1")
		time.Sleep(time.Minute)
		h.wantAll("?CNT1 20000 ?SET1 5")
	})
}

func TestSMS60CannotStopVelocityModeDuringGo(t *testing.T) {
	sms60Run(t, "VGO1=1 SET2=90000 SET3=90000 GO", func(h sms60Host) {
		h.do("STP1 STP")
		time.Sleep(time.Second)
		h.want("?MOV", "T00")
		h.run("STP1")
		h.want("?MOV", "000")
	})
}

func TestSMS60CounterRunsWithTheMotorOffAndWraps(t *testing.T) {
	sms60Run(t, "MOFF1 CNT1=8388607 SET1=10", func(h sms60Host) {
		h.run("GO1")
		h.wantAll("?CNT1 -8388599 ?ST 0")
		h.wantPlace(1, 4, 0)
		h.run("MON1 GO1")
		h.wantPlace(1, 4.002, 1e-6)
	})
}

func TestSMS60StopsAtALimitAndIsReleased(t *testing.T) {
	sms60Run(t, "REF1=2", func(h sms60Host) {
		time.Sleep(time.Minute)
		h.wantAll("?ST 2 ?RDNE1 1")
		h.run("VGO1=237")
		h.wantAll("?ST 2 ?ST 0 ?SW1 10 ?RDNE1 0 ?CNT1 499900")
		h.run("SET1=100 GO1")
		h.wantAll("?ST 2 ?CNT1 499900")
		h.run("EFREE1")
		h.wantAll("?ST 0 ?SW1 0 ?CNT1 499800")
		h.wantPlace(1, 99.98, 1e-6)
	})
}

func TestSMS60LosesStepsAtAStopSwitchButNotAtADecSwitch(t *testing.T) {
	sms60Run(t, "LS2=28 VGO1=-1000 VGO2=-1000", func(h sms60Host) {
		time.Sleep(time.Minute)
		h.want("?CNT1", "-20000")
		h.wantPlace(1, -0.08, 1e-6) // 4 × 4 full steps
		// Braking from 42187.5 counts/s in 0.2 s takes 4218.75 counts.
		h.wantAll("?CNT2 -24219 ?SW2 4 ?ST 2")
		h.wantPlace(2, -4219.0/5000, 1e-6)
		h.run("SET2=5000 GO2")
		h.wantAll("?SW2 0 ?ST 0")
	})
}

func TestSMS60ReferenceTypes(t *testing.T) {
	for runType, counter := range map[int]string{1: "-19900", 2: "0"} {
		sms60Run(t, fmt.Sprintf("LS2=19 REF2=%d", runType), func(h sms60Host) {
			if h.ask("?ST") != "32\r" || !h.refuses("STP") {
				h.t.Error("no reference run is under way")
			}
			time.Sleep(time.Minute)
			h.wantAll("?REF 2 ?REF 0 ?HYST2 100 ?RDNE2 1 ?SW2 0 ?CNT2 " + counter)
			h.wantPlace(2, 0.02, 1e-6)
		})
	}
}

func TestSMS60ReportsHowAReferenceRunEnded(t *testing.T) {
	for _, c := range []struct{ commands, number, text string }{
		{"REF2=2", "2", "REF Pos. Axis #2"},
		{"LM2=31 REF2=2", "18", "MIN Limit blocked Axis #2"},
		{"REF2=2 STP2", "34", "REF Motion Axis #2 terminated by STP"},
		{"LS2=26 REF2=2", "66", "No MIN Limit defined Axis #2"},
		{"LS2=15 REF2=2", "130", "No REF SW defined Axis #2"},
		{"VGO2=1 REF2=2", "194", "REF Motion Axis #2 not possible"},
	} {
		for term, want := range []string{c.number, c.text} {
			sms60Run(t, fmt.Sprintf("TERM=%d %s", term, c.commands), func(h sms60Host) {
				time.Sleep(time.Minute)
				h.want("?REF", want)
				h.want("?REF", "0")
			})
		}
	}
	sms60Run(t, "LM1=16", func(h sms60Host) {
		h.run("REF1=1")
		h.want("?HYST1", "0")
	})
}

func TestSMS60StallsWhenStartedAboveTheStartStopSpeed(t *testing.T) {
	sms60Run(t, "LVEL1=238 REF1=2", func(h sms60Host) {
		time.Sleep(time.Minute)
		h.want("?ST", "32")
		h.wantPlace(1, 4, 0)
		h.run("STP1 LVEL1=237 REF1=2")
		h.wantPlace(1, 0.02, 1e-6)

		h.run("VGO1=-100")
		h.run("FVEL1=238 EFREE1")
		h.want("?SW1", "21")
		h.do("STP MOFF2 VGO2=238")
		h.run("MON2")
		h.wantPlace(2, 4, 0)
	})
}

func TestSMS60SetPolarityBitMeansActiveLow(t *testing.T) {
	sms60Run(t, "", func(h sms60Host) {
		h.attach(1, sim.Stage{PerTurn: 0.7, FullSteps: 400, Travel: 10, Switches: 2, ActiveLow: true, Start: 1.2345})
		h.do("MON1 EFREE1")
		h.wantAll("?SW1 15 ?ST 0")
		h.run("LM1=31 REF1=2")
		h.wantAll("?SW1 0 ?REF 1 ?CNT1 0")
		h.wantPlace(1, 0.02, 0.7/10000)
	})
}

func TestSMS60Faults(t *testing.T) {
	sms60Run(t, "", func(h sms60Host) {
		h.plant(1, sim.SwappedSwitches)
		h.plant(2, sim.UnpluggedSwitches)
		h.plant(3, sim.WrongPitch)
		h.run("SET1=-50000 SET3=5000 GO")
		h.wantAll("?CNT1 -50000 ?SW1 10 ?SW2 15")
		h.wantPlace(1, -2, 1e-6)
		h.wantPlace(3, 6, 1e-6)

		h.plant(2, sim.NoRelease)
		h.plant(2)
		h.run("GO3")
		h.want("?ST", "16")
		h.run("RST")
		h.want("?ST", "\x00\xff0")
		h.run("GO3")
		h.wantPlace(3, 8, 1e-6)
	})
}

func TestSMS60MotionGoesOnInAStoredState(t *testing.T) {
	sms60Run(t, "REF1=2", func(h sms60Host) {
		time.Sleep(time.Second)
		h = h.restart()
		time.Sleep(time.Minute)
		h = h.restart()
		h.wantAll("?REF 1 ?CNT1 0")

		// 1000 is 8.4375 turns/s, and the ramp costs 0.1 s. The table passes its cam a million times.
		h.attach(2, sim.Stage{Rotary: true, PerTurn: 360, Switches: 1, Start: 90})
		h.do("MON2 LS2=0 VGO2=1000")
		h = h.restart()
		time.Sleep(200000*time.Second + 100*time.Millisecond)
		h.wantPlace(2, 90+200000*8.4375*360, 0.01)
	})
}

func TestSMS60RefusesAnImpossibleState(t *testing.T) {
	state, err := newController(t, "sms60", sim.Options{}).State()
	var saved struct{ Snapshot json.RawMessage }
	if err != nil || json.Unmarshal(state, &saved) != nil {
		t.Fatal("no state:", err)
	}
	for old, changed := range map[string]string{
		`"Active":3`: `"Active":0`, `"ACC":5`: `"ACC":0`, `"Kind":0`: `"Kind":1`, `"First":0`: `"First":-1`,
		`"Position":20000`: `"Position":9e9`, `"TERM":0`: `"TERN":0`, `"Velocity":0`: `"Velocity":1e300`,
	} {
		snapshot := strings.Replace(string(saved.Snapshot), old, changed, 1)
		state := fmt.Appendf(nil, `{"version":2,"model":"sms60","checksum":%d,"snapshot":%s}`,
			crc32.ChecksumIEEE([]byte(snapshot)), snapshot)
		if _, err := sim.New("sms60", sim.Options{State: state}); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("%s: %v", changed, err)
		}
	}
}

func TestSMS60StopAtRestDoesNotEndTheNextRun(t *testing.T) {
	sms60Run(t, "STP2 REF2=2", func(h sms60Host) {
		time.Sleep(time.Minute)
		h.wantAll("?REF 2 ?RDNE2 1")
	})
}
