package sim_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"stagewright/device/sim"
)

const (
	tick = 4 * cycle

	// At most 16 counts a cycle, gained in 256 cycles.
	pathLimits = "INIT1 INIT2 INIT3 IVEL1=1048576 IVEL2=1048576 IACC1=4096 IACC2=4096 "

	// Axes 1 and 2 gain 4 and -2 counts a cycle in 400 cycles, keep them for 400 and lose them in 400.
	threeLines = "POSTAB0=800,-400,0,0,0,0,0,0,100,32768,0,3 POSTAB1=1600,-800,0,0,0,0,0,0,100,0,0,3 " +
		"POSTAB2=800,-400,0,0,0,0,0,0,100,32768,0,3 "

	emptyLine = "0,0,0,0,0,0,0,0,0,0,0,0,0,0,"
)

func bothModels(t *testing.T, setup string, test func(h *host)) {
	t.Helper()
	for _, model := range []string{"ps35", "ps30"} {
		simulate(t, model, sim.Options{Setup: strings.Fields(setup)}, test)
	}
}

// wantTravel checks how far the steppers are from where they start.
func (h *host) wantTravel(first, second float64) {
	h.t.Helper()
	h.wantSlideAt(1, 40000+first)
	h.wantSlideAt(2, 40000+second)
}

func TestPlausibilityCheckGivesTheManualsFigures(t *testing.T) {
	bothModels(t, "IVEL1=800000 IVEL2=500000 IVEL3=300000 IACC1=2000 IACC2=4000 IACC3=10000", func(h *host) {
		h.do("POSTAB0=1000,-500,2000,0,0,0,0,0,98,32768,0,7 PTABPLAUS0")
		h.want("?POSTAB0", "1000,-500,2000,0,0,0,0,0,98,32768,4,7,668734,1705,")
		h.do("IVEL3=668734 IACC1=851 PTABPLAUS0") // axis 1 needs half of 1705
		h.want("?POSTAB0", "1000,-500,2000,0,0,0,0,0,98,32768,1,7,668734,1705,")
	})
}

func TestPlausibilityCheckCarriesTheVelocityOn(t *testing.T) {
	ps35(t, pathLimits+threeLines, func(h *host) {
		// With v=const, 4 counts a cycle are gained in 64 cycles: 400·4 - 128 counts. 5001 is beyond 400²/32.
		h.do("POSTAB3=1472,0,0,0,0,0,0,0,100,0,0,1 POSTAB4=0,5001,0,0,0,0,0,0,100,0,0,2 PTABPLAUS0")
		h.want("?POSTAB0", "800,-400,0,0,0,0,0,0,100,32768,0,3,-131072,-327,")
		h.want("?POSTAB2", "800,-400,0,0,0,0,0,0,100,32768,0,3,0,327,")
		h.want("?POSTAB3", "1472,0,0,0,0,0,0,0,100,0,0,1,262144,4096,")
		h.want("?POSTAB4", "0,5001,0,0,0,0,0,0,100,0,2,2,1638727,4096,")
	})
}

func TestCircleFollowsTheSecantFormula(t *testing.T) {
	ps35(t, "POSTAB4=7,7,7,0,0,0,0,0,20,32768,1,4", func(h *host) {
		// The manual's example: secants of 2000·sin 19° = 651.1 counts, at 29°, 67°, 105°, 143° and 181°.
		h.do("PTABCIRCLE0=1,2,326,0,5,1000,10,190,1,1")
		for n, vector := range []string{"-316,569", "-599,254", "-629,-169", "-392,-520"} {
			h.want(fmt.Sprint("?POSTAB", n), vector+",0,0,0,0,0,0,326,0,0,3,0,0,")
		}
		h.want("?POSTAB4", "11,-651,7,0,0,0,0,0,326,32768,0,7,0,0,")
		for list, line := range map[string]string{
			"1,2,20,0,1,1000,0,90":     "-1000,1000,0,0,0,0,0,0,20,0,0,3,0,0,",
			"1,2,20,0,1,1000,0,90,1,4": "-250,1000,0,0,0,0,0,0,20,0,0,3,0,0,",
			"1,2,20,0,1,1000,0,90,4,1": "-1000,250,0,0,0,0,0,0,20,0,0,3,0,0,",
			"0,3,20,0,1,1000,0,-90":    "0,0,-1000,0,0,0,0,0,20,0,0,4,0,0,",
		} {
			h.do("PTABCLR PTABCIRCLE9=" + list)
			h.want("?POSTAB9", line)
		}
	})
}

func TestPathLinesAreCopiedAndCleared(t *testing.T) {
	ps35(t, threeLines, func(h *host) {
		h.want("PTABCPY 1=0, 3", "OK")
		h.want("?POSTAB2", "1600,-800,0,0,0,0,0,0,100,0,0,3,0,0,")
		h.do("PTABCLR1=2 PTABCPY1999=3,1")
		h.want("?POSTAB1", emptyLine)
		h.want("?POSTAB2", emptyLine)
		h.want("?POSTAB1999", "800,-400,0,0,0,0,0,0,100,32768,0,3,0,0,")
		h.do("PTABCLR")
		h.want("?POSTAB1999", emptyLine)
	})
}

func TestBadPathCommandsAreRefused(t *testing.T) {
	bothModels(t, "INIT1 "+threeLines, func(h *host) {
		for command, code := range map[string]string{
			"POSTAB2000=0,0,0,0,0,0,0,0,20,0,0,1": "01", "?POSTAB": "01", "PTABGO-1": "01", "PTABCLR=5": "01",
			"POSTAB0=1000,-500,2000,0,0,0,0,98,32768,0,7": "03", "PTABCLR0": "03", "PTABCIRCLE0=1,2,20,0,1,1000,0": "03",
			"POSTAB0=32761,0,0,0,0,0,0,0,20,0,0,1": "04", "POSTAB0=0,0,0,1,0,0,0,0,20,0,0,1": "04",
			"POSTAB0=0,0,0,0,0,0,0,0,19,0,0,1": "04", "POSTAB0=0,0,0,0,0,0,0,0,1639,0,0,1": "04",
			"PTABCPY0=1999,2": "04", "PTABCLR1=2000": "04", "PTABCIRCLE1999=1,2,20,0,2,1000,0,90": "04",
			"PTABCIRCLE0=1,2,20,0,2,50000,0,90": "04", "PTABCIRCLE0=1,1,20,0,1,10,0,90": "04",
			"PTABCIRCLE0=1,2,20,0,1,10,0,90,0,1": "04", "LIGO=1000": "04", "LIGO=3": "03", "PTABGO0": "07", "LIGO=11": "07",
		} {
			h.wantRefusal(command, code)
		}
		h.want("?ASTAT", "RII")
		h.want("?POSTAB0", "800,-400,0,0,0,0,0,0,100,32768,0,3,0,0,")
	})
}

func TestPathKeepsItsTimesAcrossARestart(t *testing.T) {
	ps35(t, pathLimits+threeLines+"ATOT1=1", func(h *host) {
		h.do("PTABGO0")
		time.Sleep(50 * tick)
		h.wantTravel(200, -100)
		h = h.restart()
		time.Sleep(100 * tick)
		h.wantTravel(1600, -800)
		h.want("?ASTAT", "CCR")
		h.wantStopAfter(1, 150*tick-commandTime)
		h.wantTravel(3200, -1600)
		h.want("?ASTAT", "RRR")
	})
}

func TestAxesRunOutAfterTheirLastLine(t *testing.T) {
	ps35(t, pathLimits+threeLines+"POSTAB2=1600,-800,0,0,0,0,0,0,100,0,0,1", func(h *host) {
		h.do("PTABGO0")
		time.Sleep(220 * tick)
		h.want("?ASTAT", "CRR")
		h.run("")
		h.wantTravel(4000+128, -1200-32) // v²/2a
	})
}

func TestPathMakesUpForWhatTheLimitsCost(t *testing.T) {
	ps35(t, pathLimits+"IVEL1=262144 POSTAB0=2000,0,0,0,0,0,0,0,100,0,0,1 POSTAB1=0,0,0,0,0,0,0,0,100,0,0,1", func(h *host) {
		h.do("PTABGO0")
		time.Sleep(100 * tick)
		h.wantTravel(1472, 0)
		time.Sleep(100 * tick)
		h.wantTravel(2000, 0)
	})
}

func TestStopsDuringAPath(t *testing.T) {
	for command, travel := range map[string][2]float64{"PTABSTP": {1600 + 128, -800 - 32}, "STOP1": {1600 + 128, -1600}} {
		ps35(t, pathLimits+threeLines, func(h *host) {
			h.do("PTABGO0")
			h.wantRefusal("PTABGO0", "07")
			time.Sleep(150*tick - 3*commandTime)
			h.run(command)
			h.wantTravel(travel[0], travel[1])
			h.want("?ASTAT", "RRR")
		})
	}
}

func TestLimitsEndThePathOfTheirAxisOnly(t *testing.T) {
	ps35(t, pathLimits+threeLines, func(h *host) {
		h.run("PSET2=-39000 PGO2")
		h.run("PTABGO0")
		h.want("?ASTAT", "RLR")
		h.wantTravel(3200, -40000)
		h.run("INIT2 EFREE2")
		h.run("PSET2=0 PGO2 SLMAX1=4799 LMK1=10 EDACC1=8192")
		h.run("PTABGO0")
		h.want("?ASTAT", "BRR")
		h.wantTravel(4800+64, -1600)
	})
}

func TestServoStaysInStepOnALongPath(t *testing.T) {
	ps35(t, "INIT1 INIT3 PTABCIRCLE0=1,3,100,0,400,3000,0,360", func(h *host) {
		h.do("PTABGO0")
		time.Sleep(400 * 100 * tick)
		h.wantPlace(1, 4, 0.001)
		h.wantPlace(3, 4, 0.002)
	})
}

func TestInterpolationKeepsEveryAxisWithinItsLimits(t *testing.T) {
	// Axis 2 holds the speed to 2 counts a cycle and axis 1 the ramp to 64 cycles.
	bothModels(t, pathLimits+"IVEL2=131072 PSET1=4000 CNT2=500 RELAT2 PSET2=-2000", func(h *host) {
		h.do("LIGO=111")
		time.Sleep(64 * cycle)
		h.wantTravel(128, -64)
		h.want("?ASTAT", "TTR")
		h.wantRefusal("PCHANGE1=0", "07")
		h.wantStopAfter(2, 1000*cycle-3*commandTime)
		h.wantTravel(4000, -2000)
		h.want("?ASTAT", "RRR")
		h.run("ATOT2=100 PSET1=0 LIGO=011")
		h.want("?ASTAT", "RZR")
	})
}
