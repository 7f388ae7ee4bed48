package sim_test

import (
	"strings"
	"testing"
	"time"

	"stagewright/device/sim"
)

// pwxLongStage leaves room for the manual's examples.
var pwxLongStage = sim.Stage{PerTurn: 1, Travel: 2000, Switches: 2, Start: 1000}

func pwxStored(commands string) string { return "XD0 " + commands + " XT XR0" }

func TestPWXPresetExamples(t *testing.T) {
	for _, c := range []struct {
		commands string
		seconds  float64
		moves    int
		position string
	}{
		{"MPI A8 V10 D51200 g", 2, 1, "51200"},
		{"MPA A8 V10 D51200 L2 G N", 2, 2, "51200"},
		{"MPI A5 V5 D50000 T10 G", 12, 1, "50000"},
		{"MPI T5 A5 V10 D2750 G", 6, 1, "2750"},
		{"L20 MPI A5 V5 D51200 G T10 H G N", 252, 40, "0"},
		{"L1 MPI A5 V5 D51200 G H D51200 G N", 3, 2, "102400"},
		{"L3 MPI A5 V12 D50000 G D-100000 G N", 10, 6, "-150000"},
		{"MPI A5 V8 L3 d50000 G N", 4, 3, "150000"},
		{"L2 MPI A20 V5 D50000 S G N", 2, 0, "0"},
		{"L20 MPI A5 V10 D500000 G IF2 Y N", 80, 20, "10000000"},
		{"MPI A5 V10 D500000 TS100000 G", 5, 1, "500000"},
		{"MPI A5 V5 D256000 TS50000 G", 4, 1, "256000"},
		{"MPI A5 V10 D500000 RS1 G", 5, 1, "500000"},
		{"MPI A5 V5 D256000 RS1 G", 4, 1, "256000"},
		{"MPI A5 D50000 V3 G H G", 3, 1, "50000"},
		{pwxStored("MPI A5 D50000 V3 G H G"), 3, 2, "0"},
		{pwxStored("MPI A5 V8 D50000 G D25000 G D25000 G"), 4, 3, "100000"},
		{"XD1 MPI A33 V10 D25600 G D-25000 G XT XR1", 1, 2, "600"},
		// A ramp between v and w takes |v² - w²| / 2A turns: 10 + 9.6 + 14 + 14.4.
		{pwxStored("MC A5 V10 CV2 CV12 CV0 G MPI A5 V3 D50000 G"), 10, 2, "1278800"},
		// 10 + 7.5 + 5 × 20 + 22.5 turns, and two repeats of 1 ms at 15 rev/s.
		{"XD1 MC A5 V10 L3 CV5 CV15 G N CV0 G MPI A15 V6 D50000 G XT XR1", 18, 2, "3634768"},
		// 2.5 + 7.5 + 50 + 9.6 + 0.4 turns.
		{"MC A5 V5 CV10 CTM5 CV2 CV0 G", 10, 1, "1792000"},
		// 1.25 + 1.05 + 2.7625 + 2.8125 turns.
		{"MC A10 V5 CV2 CA40 CV15 CV0 G", 2, 1, "201600"},
	} {
		t.Run(c.commands, func(t *testing.T) {
			pwxDrive(t, func(h pwxHost) {
				h.attach(0, pwxLongStage)
				h.outcome(c.commands, c.seconds, strings.Repeat("DN\r", c.moves))
				h.send("PR", "*0:"+c.position+"\r")
			})
		})
	}
}

func TestPWXSpeedExamples(t *testing.T) {
	type point struct{ seconds, speed float64 }
	for commands, points := range map[string][]point{
		"MC A5 V10 G":                           {{1, 5}, {3, 10}},
		"MC A5 V5 O11 G":                        {{2, 5}},
		"MC A5 V5 CO11 CV1 CO10 G":              {{1, 5}, {2, 1}},
		"MC A5 V10 CV2 CV7 G":                   {{2, 10}, {3.6, 2}, {5, 7}},
		"MC A5 V5 CA10 CV2 CV5 G":               {{1, 5}, {1.3, 2}, {2, 5}},
		"MC A5 V5 CV1 CTM10 CV10 G":             {{11.8, 1}, {13.6, 10}},
		"MC V10 A5 CTM5 CV5 G":                  {{7, 10}, {8, 5}},
		"MC T5 V10 A5 CV5 G":                    {{4.9, 0}, {9, 5}},
		"MPI A50 V15 D500000 DS50000 VS2 G":     {{0.3, 15}, {1.5, 2}, {2.3, 2}, {2.5, 0}},
		"MPI A50 V15 D250000 DS50000 VS1 G":     {{0.3, 15}, {0.9, 1}, {2.7, 1}, {2.8, 0}},
		"MPI A80 V20 D512000 DC50 G":            {{0.25, 20}, {1.125, 10}, {1.325, 0}},
		pwxStored("MC H+ A3 V5 CTM5 CV0 G H G"): {{6, 5}, {12, -5}},
	} {
		t.Run(commands, func(t *testing.T) {
			pwxDrive(t, func(h pwxHost) {
				h.attach(0, pwxLongStage)
				h.send(commands, "")
				start := time.Now()
				for _, p := range points {
					time.Sleep(time.Until(start.Add(time.Duration(p.seconds * float64(time.Second)))))
					h.wantSpeed(p.speed)
				}
			})
		})
	}
}

func TestPWXChangesSpeedAtOnceWithVCAndAC(t *testing.T) {
	pwxDrive(t, func(h pwxHost) {
		h.outcome("MC A10 V5 CV2 CV15 G", 0.6, "")
		h.send("VC10", "")
		h.hear(1.2, "")
		h.wantSpeed(15)
		h.send("AC1 VC1", "")
		h.hear(1, "")
		h.wantSpeed(14)
	})
	pwxDrive(t, func(h pwxHost) {
		h.outcome("MC A5 V5 CV10 CTM10 CV5 CV0 G", 1.5, "")
		h.outcome("VC1", 11, "")
		h.wantSpeed(1)
		h.hear(2.5, "DN\r")
	})
}

func TestPWXTriggerExamples(t *testing.T) {
	for _, c := range []struct {
		commands, trigger string
		before, after     float64 // rev/s
		steps             float64 // if it ends at rest
	}{
		{"MPI A10 V5 D50000 TR1 G", "1", 0, 0, 50000},
		{"MC A20 V10 CTR2 CV5 G", "2", 10, 5, 0},
		{"MC A5 V10 CTR3 CV2 G", "3", 10, 2, 0},
		{"MC A5 V10 TR3 CV2 G", "3", 0, 2, 0},
		// 7.5 turns before the trigger, then 2.5 to brake, or the 100000 steps.
		{"MPI A5 V5 D500000 RS1 G", "1", 5, 0, 256000},
		{"MPI A5 V5 D500000 TS100000 G", "1", 5, 0, 292000},
		{"L20 MPI A5 V10 D500000 G IF2 Y N", "2", 9.8, 0, 500000},
		{"XD2 D7 G XT " + pwxStored("MPI A5 V10 D512000 G IF1 XR2 XR1"), "1", 10, 0, 512007},
		{"XD2 D7 G XT XD1 A5 V5 D320000 G IF1 XR2 XR1 XT XR1", "1", 5, 0, 320007},
	} {
		t.Run(c.commands, func(t *testing.T) {
			pwxDrive(t, func(h pwxHost) {
				h.attach(0, pwxLongStage)
				h.send(c.commands, "")
				h.hear(2, "")
				h.wantNear("the speed", h.Probe(0).Velocity/25600, c.before, 0.2)
				h = h.resume("sim trigger 0 " + c.trigger + " on")
				time.Sleep(5 * time.Second)
				h.wantSpeed(c.after)
				if c.after == 0 {
					h.wantPlace(0, 1000+c.steps/25600, 1e-6)
				}
			})
		})
	}
}

func TestPWXStopAndKillSpoilTheNextMove(t *testing.T) {
	pwxDrive(t, func(h pwxHost) {
		h.send("A5 V5 D999999 G", "")
		h.hear(1.998, "")
		h.outcome("S", 2, "DN\r")
		h.send("PR", "*0:256000\r")
		h.outcome("G", 1, "DN\r")
		h.send("PR", "*0:257000\r")
		h.outcome("MPA D0 G", 1, "")
		h.send("K", "DN\r")
		h.outcome("D1000 G", 1, "")
		h.send("RM", "*0:MPI\r")
		h.outcome("DD1 A5 V1 G", 1, "")
	})
}

func TestPWXResolutions(t *testing.T) {
	for _, setting := range []string{"SZ0 D25600", "SZ1 D25400", "SZ2 D20000"} {
		pwxDrive(t, func(h pwxHost) {
			h.send(setting+" A5 V1 G", "")
			h.wantStopAfter(0, 1200*time.Millisecond)
			h.wantPlace(0, 5, 1e-9)
		})
	}
}

func TestPWXLimitsEndMovesAndPrograms(t *testing.T) {
	pwxDrive(t, func(h pwxHost) {
		h.outcome("A5 V5 L2 D-999999 G N", 3, "L-\rDN\r")
		h.send("PR", "*0:-102400\r")
		h.send("RA1", "*0:0x02\r")
		h.send("RA2", "*0:0x04\r")
		h.send("G", "DN\r")
		h.send("LD1 D-100 G", "L-\rDN\r")
		h.outcome("LD2 D-25600 G", 2, "DN\r")
		h.wantPlace(0, -1, 1e-9)
		h.outcome("MC G", 25, "L+\rDN\r")
		h.wantPlace(0, 100, 1e-9)
		h.send("RA1", "*0:0x01\r")
	})
}

func TestPWXHomes(t *testing.T) {
	for commands, place := range map[string]float64{"GH1.1": 5, "OSB2 GH1.1": 4.8, "A9 V9 D999999 L1 G N GH20": 5} {
		pwxDrive(t, func(h pwxHost) {
			h.outcome(commands, 20, strings.Repeat("DN\r", strings.Count(commands, "G")))
			h.wantPlace(0, place, 1e-6)
			h.send("PR", "*0:0\r")
			h.send("RA1", "*0:0x04\r")
		})
	}
	for commands, want := range map[string]struct {
		moves int
		steps float64
	}{
		"xd1 osb0 gh1 xr2 xt xd2 mpi a5 v5 d50000 g xt xr1": {2, 50000},
		"Xd1 osb0 l1 gh1 n mpi a5 v5 d50000 g xt xr1":       {2, 50000},
		"xd1 osb0 gh1 mpi a5 v5 d50000 g xt xr1":            {1, 0},
	} {
		pwxDrive(t, func(h pwxHost) {
			h.outcome(commands, 6, strings.Repeat("DN\r", want.moves))
			h.wantPlace(0, 5+want.steps/25600, 1e-6)
		})
	}
}

func TestPWXStagesAndFaults(t *testing.T) {
	pwxDrive(t, func(h pwxHost) {
		for _, fault := range []sim.Fault{sim.ReversedEncoder, sim.DeadEncoder, sim.NoRelease} {
			if h.Plant(0, fault) == nil {
				h.t.Errorf("%s was planted", fault)
			}
		}
		if h.Plant(1) == nil || h.Attach(1, pwxLongStage) == nil || h.Attach(0, sim.Stage{}) == nil {
			h.t.Error("a missing drive or an impossible stage was taken")
		}
		h.plant(0, sim.UnpluggedSwitches)
		h.send("GH1", "L-\rDN\r")
		h.plant(0, sim.InvertedSwitches)
		h.send("RA1", "*0:0x07\r")
		h.outcome("LD3 OSB1 GH1", 5, "DN\r")
		h.wantPlace(0, 5, 1e-4)
		h.plant(0, sim.WrongPitch)
		h.outcome("LD0 A5 V5 D25600 G", 2, "DN\r")
		h.wantPlace(0, 7, 1e-4)
		h.plant(0, sim.SwappedSwitches)
		h.outcome("D-999999 G", 10, "DN\r")
		h.wantPlace(0, -2, 1e-9)

		h.attach(0, sim.Stage{Rotary: true, PerTurn: 4, Switches: 1, Start: 300})
		h.send("G", "L-\rDN\r")
		h.outcome("LD3 OSB0 GH5", 20, "DN\r")
		h.wantPlace(0, 360, 1e-6)
	})
}

func TestPWXStandbyAndShutdown(t *testing.T) {
	pwxDrive(t, func(h pwxHost) {
		h.outcome("SCA1 A5 V1 D25600 G", 3, "DN\r")
		h.wantNear("the current", h.Probe(0).Amperes, 0.5, 0)
		h.hear(0.3, "")
		h.wantNear("the standby current", h.Probe(0).Amperes, 0.25, 0)
		h.outcome("ST1 G", 2, "DN\r")
		h.wantNear("the current when shut down", h.Probe(0).Amperes, 0, 0)
		h.wantPlace(0, 5, 1e-9)
		h.send("PR", "*0:51200\r")
	})
}
