package wizard

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"
	"time"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/sim"
)

func TestEveryCatalogStageMovesAKnownDistanceOrSaysWhyNot(t *testing.T) {
	asks := map[string]bool{"LTM60-25-HSM": true, "HVM100N-30-HiSM": true, "MMS 19": true, "DMT65-DM6-HSM": true}
	for _, id := range psModels {
		for _, e := range catalog.Load(t.TempDir()).Entries {
			t.Run(id+","+e.Name, func(t *testing.T) {
				missing, isMissing := errors.AsType[*MissingError](Propose(model(id), 1, e, nil).Err())
				switch {
				case e.Form == catalog.BareMotor:
					expectWords(t, missing.Error(), "kind, pitch, gear ratio, full steps")
					return
				case isMissing != asks[e.Name]:
					t.Fatalf("asks for %v", missing)
				case isMissing:
					expectWords(t, missing.Error(), "never guessed: rated current")
					e = must(e.With("rated_current", "0.5 A", catalog.User))
				}
				onRig(t, id, func(r *rig) { r.passesAndMoves(e) })
			})
		}
	}
}

func (r *rig) passesAndMoves(e catalog.Entry) {
	r.setUp(e)
	r.must(r.check(true).Run(r.t.Context()))
	r.asWritten()
	time.Sleep(time.Second) // a servo settles
	zero := r.probe().Place
	r.must(r.Controller.MoveTo(r.t.Context(), r.proposal.Axis, must(r.proposal.After.ParseDistance("1.5"+e.Unit())), nil))
	_, perUnit := r.proposal.After.Unit()
	if probe := r.probe(); math.Abs(probe.Place-zero-1.5) > 4/perUnit || probe.Crashed || probe.PeakAmperes > 1.8 {
		r.t.Errorf("from %g to 1.5 further: %+v", zero, probe)
	}
	if status := must(r.Controller.Status(r.t.Context(), r.proposal.Axis))[0]; !status.Referenced {
		r.t.Errorf("afterwards: %+v", status)
	}
}

func TestEveryKindOfMechanicsMovesAKnownDistance(t *testing.T) {
	for name, figures := range map[string][]string{
		"belt":          {"kind=belt", "motor=stepper", "pitch=2", "teeth=20", "gear=1", "full_steps=200", "rated_current=1", "travel=300"},
		"closed loop":   {"kind=linear", "motor=stepper_closed_loop", "pitch=2", "gear=1", "full_steps=200", "encoder_lines=1250", "rated_current=1"},
		"linear scale":  {"kind=linear", "motor=dc", "pitch=1", "gear=1", "scale_step=0.5", "travel=25"},
		"low switches":  {"kind=linear", "motor=stepper", "pitch=1", "gear=1", "full_steps=400", "rated_current=1", "switch_level=low"},
		"goniometer":    {"kind=rotary", "motor=stepper", "gear=720", "full_steps=200", "rated_current=1", "travel=30"},
		"a lone switch": {"kind=linear", "motor=stepper", "pitch=1", "gear=1", "full_steps=200", "rated_current=1", "switches=reference", "travel=20"},
	} {
		t.Run(name, func(t *testing.T) { onRig(t, "ps35", func(r *rig) { r.passesAndMoves(entry("", figures...)) }) })
	}
}

func TestASoundStageRaisesNoFaultWhereverItStands(t *testing.T) {
	for _, e := range []catalog.Entry{entry("LTM80P-300-HSM", "travel=50"), servoSlide(), entry("LTM80F-300-HSM", "reference=maxstop")} {
		for _, attended := range []bool{true, false} {
			for _, fromEnd := range []float64{-0.5, 0.03, 20} {
				for _, end := range []float64{0, 1} {
					t.Run(fmt.Sprint(e.Name, ",", attended, ",", fromEnd, ",", end), func(t *testing.T) {
						onRig(t, "ps30", func(r *rig) {
							r.setUp(e)
							r.place(end*r.stage.Travel + (1-2*end)*fromEnd)
							r.must(r.check(attended).Run(r.t.Context()))
							if len(r.results) != 4 || r.results[2].Skipped == attended || r.probe().Crashed {
								t.Errorf("%+v, %+v", r.results, r.probe())
							}
						})
					})
				}
			}
		}
	}
}

func TestATurntableOnItsCamIsSound(t *testing.T) {
	for _, start := range []float64{-0.5, -5.5, 100} {
		onRig(t, "ps35", func(r *rig) {
			r.setUp(entry("DMT100-D53-HSM"))
			r.place(start)
			r.must(r.check(true).Run(r.t.Context()))
		})
	}
}

func TestEachPlantedFaultIsNamed(t *testing.T) {
	slide, table, loop := entry("LTM80P-300-HSM"), entry("DMT100-D53-HSM"), entry("LTM80P-300-HSM", "motor=stepper_closed_loop", "encoder_lines=500")
	for _, c := range []struct {
		entry   catalog.Entry
		planted sim.Fault
		want    FaultKind
		cure    string
	}{
		{slide, sim.InvertedSwitches, InvertedSwitches, "low when pressed"},
		{entry("LTM80P-300-HSM", "switch_level=low"), sim.InvertedSwitches, InvertedSwitches, "high when pressed"},
		{table, sim.InvertedSwitches, InvertedSwitches, "low when pressed"},
		{slide, sim.SwappedSwitches, SwappedSwitches, "Exchange the wires of MINSTOP and MAXSTOP"},
		{entry("LIMES170-1000-HSM"), sim.SwappedSwitches, SwappedSwitches, "the MAX switch answered"},
		{servoSlide(), sim.SwappedSwitches, SwappedSwitches, "Exchange"},
		{slide, sim.UnpluggedSwitches, UnpluggedSwitches, "check the plugs"},
		{entry("LTM80P-300-HSM", "switch_level=low"), sim.UnpluggedSwitches, UnpluggedSwitches, "check the plugs"},
		{table, sim.UnpluggedSwitches, UnpluggedSwitches, "all the way round"},
		{servoSlide(), sim.ReversedEncoder, ReversedEncoder, "channels A and B"},
		{entry("DRTM65-D35-HiDS"), sim.ReversedEncoder, ReversedEncoder, "channels A and B"},
		{loop, sim.ReversedEncoder, ReversedEncoder, "channels A and B"},
		{servoSlide(), sim.DeadEncoder, DeadEncoder, "5 V supply"},
		{entry("DRTM65-D35-HiDS"), sim.DeadEncoder, DeadEncoder, "5 V supply"},
		{loop, sim.DeadEncoder, DeadEncoder, "5 V supply"},
		{slide, sim.NoRelease, NoRelease, "JP14"},
		{servoSlide(), sim.NoRelease, NoRelease, "JP14"},
		{slide, sim.WrongPitch, WrongPitch, "a pitch of about 2 mm, not 1 mm"},
		{table, sim.WrongPitch, WrongPitch, "a gear ratio of about 90, not 180"},
	} {
		for _, id := range psModels {
			t.Run(fmt.Sprint(id, ",", c.entry.Name, ",", c.planted), func(t *testing.T) {
				onRig(t, id, func(r *rig) {
					r.setUp(c.entry)
					r.plant(c.planted)
					r.finds(r.check(true).Run(r.t.Context()), c.want, c.cure)
					if probe := r.probe(); probe.Crashed || probe.PeakOutput > 25 && c.want != SwappedSwitches {
						t.Errorf("%+v", probe)
					}
					r.asWritten()
				})
			})
		}
	}
}

func TestSwitchFaultsAtAnEndOfTheTravel(t *testing.T) {
	for planted, want := range map[sim.Fault][2]FaultKind{ // with and without a person
		sim.SwappedSwitches:   {SwappedSwitches, StuckSwitch},
		sim.InvertedSwitches:  {InvertedSwitches, StuckSwitch},
		sim.UnpluggedSwitches: {UnpluggedSwitches, UnclearSwitches},
	} {
		for i, attended := range []bool{true, false} {
			onRig(t, "ps35", func(r *rig) {
				r.setUp(entry("LTM80P-300-HSM"))
				r.plant(planted)
				r.place(-0.5)
				r.finds(r.check(attended).Run(r.t.Context()), want[i])
			})
		}
	}
}

func TestAReversedEncoderCannotRunAway(t *testing.T) {
	onRig(t, "ps35", func(r *rig) {
		r.setUp(servoSlide())
		r.place(25)
		r.plant(sim.ReversedEncoder)
		r.finds(r.check(false).Run(r.t.Context()), ReversedEncoder)
		time.Sleep(time.Second)
		// The limit is a tenth of a turn, 0.1 mm, and then it coasts.
		if probe := r.probe(); math.Abs(probe.Place-25) > 0.5 {
			t.Errorf("%+v", probe)
		}
	})
}

func TestASwitchThatNeverComesEndsTheRun(t *testing.T) {
	onRig(t, "ps35", func(r *rig) {
		r.setUp(entry("LTM80P-300-HSM", "switch_level=low", "travel=20"))
		r.plant(sim.UnpluggedSwitches)
		r.finds(r.check(false).Run(r.t.Context()), SwitchNotFound, "28 mm", "unplugged")
	})
}

func TestWhatTheUserSawIsAFault(t *testing.T) {
	for reply, want := range map[Reply]FaultKind{OtherWay: ReversedMotor, No: NoMotion} {
		onRig(t, "ps35", func(r *rig) {
			r.setUp(entry("LTM80P-300-HSM"))
			check, answers := r.check(false), []Answer{{Distance: "2 A"}, {Reply: reply}}
			check.Ask = func(context.Context, Question) (answer Answer, _ error) {
				answer, answers = answers[0], answers[1:]
				return answer, nil
			}
			r.finds(check.Run(r.t.Context()), want)
		})
	}
}

func TestMeasuringTheTravel(t *testing.T) {
	measure := func(e catalog.Entry, faults ...sim.Fault) (measured catalog.Entry, err error) {
		onRig(t, "ps35", func(r *rig) {
			r.setUp(e)
			r.stage.Travel = 40.5
			r.faults = faults
			r.place(4)
			r.must(r.check(false).Run(r.t.Context()))
			measured, err = r.check(false).Measure(r.t.Context())
		})
		return measured, err
	}
	// Each switch lets go 0.02 mm inside the point where it trips.
	if e, err := measure(entry("LTM80F-300-HSM")); err != nil || math.Abs(e.Travel-40.46) > 0.011 {
		t.Errorf("unknown travel: %g, %v", e.Travel, err)
	}
	if e, err := measure(entry("LTM80F-300-HSM", "travel=40")); err != nil || e.Travel != 40 {
		t.Errorf("known travel: %g, %v", e.Travel, err)
	}
	_, err := measure(entry("LTM80F-300-HSM", "travel=40"), sim.WrongPitch)
	if found, is := errors.AsType[*Fault](err); !is || found.Kind != WrongPitch || found.Suggested != "2" {
		t.Errorf("twice the pitch: %v", err)
	}
}

func TestStopEndsTheCheckAndPutsEverythingBack(t *testing.T) {
	onRig(t, "ps35", func(r *rig) {
		r.setUp(servoSlide())
		check := r.check(false)
		stopped := false
		check.Watch = func(now device.Status) {
			if now.State == device.Moving && !stopped {
				stopped = true
				r.must(r.Controller.Stop(r.t.Context()))
			}
		}
		if err := check.Run(r.t.Context()); !errors.Is(err, device.ErrStopped) || r.probe().Powered {
			t.Errorf("%v, %+v", err, r.probe())
		}
		r.asWritten()
	})
}
