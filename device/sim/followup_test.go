package sim_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"stagewright/device/sim"
)

// withScale runs a test on a PS 30 whose axis has been referenced in mode 6.
// On axis 1, a count is one increment of the scale; on axis 3 it is five.
func withScale(t *testing.T, axis int, setup string, test func(h *host)) {
	t.Helper()
	simulate(t, "ps30", sim.Options{Setup: strings.Fields(setup)}, func(h *host) {
		h.run(fmt.Sprintf("INIT%d REF%[1]d=6", axis))
		test(h)
	})
}

func TestReferenceRunZeroesAndMeasuresTheScale(t *testing.T) {
	simulate(t, "ps30", sim.Options{Setup: []string{"INIT1"}}, func(h *host) {
		h.set(1, "scale-resolution", 0.001)
		h.run("REF1=4")
		h.want("?APWMS1", "-3980")
		h.wantRefusal("PWMSGO1", "07")
		h.run("REF1=6")
		h.want("?MXWMSSTRK1", "99960")
		h.run("PSET1=10000 PGO1 WMSINV1=1")
		h.want("?APWMS1", "-1000")
		h.do("WMSRES1 WMSFAKZ1=0")
		h.want("?APWMS1", "0")
		h.wantRefusal("PWMSGO1", "04")
	})
}

// The slide goes 1 % too far: 1000 increments after phase 1, and -10 after one iteration.
func TestFollowUpModes(t *testing.T) {
	for mode, c := range []struct{ phases, state, status, missed string }{
		{"1", "RII", "00000", "1000"},
		{"12", "RII", "10000", "-10"},
		{"123", "YII", "11001", "-10"},
		{"13", "YII", "11001", "10"},
		{"12", "RII", "10000", "-10"}, // phase 3 ends as it begins, within the window
		{"13", "RII", "10000", "10"},
	} {
		withScale(t, 1, fmt.Sprint("WMSVEL1=1000 PWMSSET1=100000 PWMSMODE1=", mode), func(h *host) {
			h.set(1, "scale-pitch-error", 0.01)
			h.do("WMSRES1 PWMSGO1")
			h.want("?ASTAT", "WII")
			var phases string
			for range 1200 {
				phase := map[string]string{"0011": "1", "0101": "2", "1001": "3"}[h.exchange("?PWMSSTATE1\r", commandTime)[1:5]]
				if !strings.HasSuffix(phases, phase) {
					phases += phase
				}
			}
			if phases != c.phases {
				h.t.Errorf("mode %d went through the phases %s, want %s", mode, phases, c.phases)
			}
			h.want("?ASTAT", c.state)
			h.want("?PWMSSTATE1", c.status)
			h.want("?PWMSERR1", c.missed)
		})
	}
}

func TestActiveCorrectionHoldsTheSlideUntilStopped(t *testing.T) {
	for _, stop := range []string{"PWMSSTP1", "STOP1"} {
		withScale(t, 1, "PWMSMODE1=3 PWMSSET1=5000 PMOD1=1 RELAT1", func(h *host) {
			h.do("ATOT1=1000 PWMSGO1")
			h.want("?ASTAT", "XII")
			h.run("")
			h.wantRefusal("PGO1", "07")
			h.set(1, "scale-deviation", -0.01)
			h.want("?PWMSSTATE1", "01001")
			state, err := h.State()
			if err != nil {
				h.t.Fatal(err)
			}
			h = connect(h.t, newController(h.t, "ps30", sim.Options{State: state}))
			h.run("")
			h.want("?CNT1", "5090")
			h.do(stop)
			h.want("?ASTAT", "RII")
			h.run("PWMSGO1")
			h.want("?APWMS1", "10000")
		})
	}
}

// With a factor three times too small, each move triples the one that is needed.
func TestDivergingIterationEndsOrHandsOver(t *testing.T) {
	withScale(t, 1, "WMSFAKN1=3 PWMSMODE1=1 WMSVEL1=1000 PWMSSET1=100 RELAT1 PSET1=5000", func(h *host) {
		h.run("PGO1")
		h.run("WMSRES1 PWMSGO1")
		h.want("?PWMSERR1", "-400")
		h.run("PWMSMODE1=4 PWMSGO1")
		h.want("?PWMSERR1", "-10")
		h.set(1, "scale-reversed", 1)
		h.run("WMSRES1 PWMSMODE1=5 ATOT1=5000 PWMSGO1")
		h.want("?ASTAT", "ZII")
	})
}

func TestHuntingCorrectionSurvivesAYearUnwatched(t *testing.T) {
	withScale(t, 1, "PWMSMODE1=3 PWMSWIN1=0 WMSVEL1=100000 PWMSSET1=5001 WMSFAKN1=2", func(h *host) {
		h.set(1, "scale-resolution", 0.00005) // only even readings occur
		h.do("WMSRES1 PWMSGO1")
		time.Sleep(365 * 24 * time.Hour)
		h.want("?PWMSSTATE1", "01001")
	})
}

func TestServoFollowsUpWithTheManualsFactor(t *testing.T) {
	withScale(t, 3, "WMSFAKZ3=5 PWMSMODE3=4 PWMSSET3=100000 PVEL3=671089", func(h *host) {
		h.set(3, "scale-pitch-error", -0.02)
		h.run("PWMSGO3")
		h.want("?PWMSSTATE3", "10000")
		h.wantNear("the scale", h.number("?APWMS3"), 100000, 10)
	})
}

func TestStopEndsAnyMixOfMotions(t *testing.T) {
	commands := strings.Fields(`INIT# EFREE# PGO# VGO# STOP# PWMSGO# PWMSSTP# JOYON JOYOFF JPLAX=# LIGO=101 PTABGO0 PTABSTP
		PMOD#=1 PMOD#=0 PSET#=$ PWMSSET#=$ PWMSMODE#=2 PWMSMODE#=4 IVEL#=$ IACC#=$ JACC#=$ WMSVEL#=$ WMSFAKN#=$ JZONE=256 JZEROX=0
		PTABCIRCLE0=#,2,20,32768,9,$,0,360 POSTAB3=$,0,$,0,0,0,0,0,20,0,0,# PTABCLR4=1 PTABPLAUS0 RELAT#`)
	random := rand.New(rand.NewPCG(7, 0))
	withScale(t, 1, "INIT2 INIT3 PVEL3=671089 RVELF3=-671089 REF3=6", func(h *host) {
		for range 30 {
			h.set(0, "joystick-x", 2*random.Float64()-1)
			for range 30 {
				fill := strings.NewReplacer("#", fmt.Sprint(1+2*random.IntN(2)), "$", fmt.Sprint(random.IntN(1<<random.IntN(16))))
				h.exchange(fill.Replace(commands[random.IntN(len(commands))])+"\r", commandTime)
			}
			if _, err := h.State(); err != nil {
				h.t.Fatal(err)
			}
			h.run("STOP1 STOP2 STOP3")
			if h.Probe(1).Moving || h.Probe(2).Moving || h.Probe(3).Moving {
				h.t.Fatalf("the states after STOP are %s", h.exchange("?ASTAT\r", commandTime))
			}
		}
	})
}
