package pwx

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/sim"
)

func (r *rig) stores(axis device.Axis, number int, want string) {
	r.t.Helper()
	if got, err := r.ReadSequence(r.t.Context(), axis, number); got != want || err != nil {
		r.t.Errorf("%v: sequence %d is %q (%v), want %q", axis, number, got, err, want)
	}
}

func TestSequencesAreStoredRunAndErased(t *testing.T) {
	inEveryDialect(t, func(r *rig, axis device.Axis) {
		ctx, full := r.t.Context(), strings.Repeat("A5 ", 84)+"V1"
		r.must(r.WriteSequence(ctx, axis, 7, "", full))
		r.must(r.WriteSequence(ctx, axis, 1, "TEST", "mpa a5 v2\nd25600 g t2 mpi l2 g n"))
		r.stores(axis, 7, full)
		r.standsAt(axis, 4)
		r.fails(r.WriteSequence(ctx, axis, 1, "TEST", "G"), "since the review")
		if sum, err := r.SequenceChecksum(ctx, axis, 7); sum != "12767" || err != nil { // 84 × (65 + 53 + 32) + 86 + 49 + 32
			r.t.Errorf("the checksum is %q (%v)", sum, err)
		}
		r.write(axis, device.Values{"RM": 2})
		r.must(r.RunSequence(ctx, axis, 1, nil))
		r.standsAt(axis, 7)
		r.holds(axis, device.Values{"RM": 2})
		r.must(r.WriteSequence(ctx, axis, 7, full, ""))
		r.fails(r.RunSequence(ctx, axis, 7, nil), "is empty")
		r.fails(r.RunSequence(ctx, axis, 8, nil), "0 to 7")
	})
}

func TestDefinitionThatTheDriveMissesMovesNothing(t *testing.T) {
	const move = "MPI A5 V1 D25600 G"
	onRig(t, sim.Options{}, func(r *rig) {
		r.elsewhere("0T5")
		r.fails(r.WriteSequence(r.t.Context(), 0, 2, "", move), "takes no definition")
		time.Sleep(9 * time.Second)
		r.standsAt(0, 4)
	})
	for _, spoiled := range []string{"XD", "XT"} {
		onRig(t, sim.Options{}, func(r *rig) {
			seen := 0
			r.altering(func(burst string) string {
				if seen += strings.Count(burst, spoiled); seen == 2 { // the first is the trial's
					return strings.Replace(burst, spoiled, "X?", 1)
				}
				return burst
			})
			r.must(r.WriteSequence(r.t.Context(), 0, 2, "", move))
			r.stores(0, 2, move)
			r.standsAt(0, 4)
		})
	}
}

func TestListingsAreReadInEveryForm(t *testing.T) {
	for _, c := range []struct{ reply, activity, want string }{
		{"*2:A5 V1 G\r", "00", "A5 V1 G"}, {"*2:3\r\n2A5 2V1\r\n2G\r\n", "00", "A5 V1 G"}, {"A5 V1 G \r", "08", "A5 V1 G"},
		{"*2:\r", "08", ""}, {"", "00", ""}, {"", "08", "busy"},
	} {
		synctest.Test(t, func(t *testing.T) {
			controller, err := Open(t.Context(), scripted(true, map[string]string{"2RA4": "*20x00\r", "2RA2": "*20x" + c.activity + "\r", "2XU3": c.reply}), drive.Options{})
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = controller.Close() }()
			got, err := controller.(*driver).ReadSequence(t.Context(), 2, 3)
			if errors.Is(err, device.ErrNotListed) {
				got, err = "busy", nil
			}
			if got != c.want || err != nil {
				t.Errorf("%q reads as %q (%v)", c.reply, got, err)
			}
		})
	}
}

func TestStopAndCancelEndEveryKindOfSequence(t *testing.T) {
	for _, text := range []string{"LD3 MPA TEST", "MC V1 G", "D999 G H XR2", "L64000 D999 G T1 N", "TR1 D999 G", "MC V1 CTR2 CV0 G", "T99 G", "PS D999 G"} {
		for _, how := range []string{"stop", "cancel", "stop, S ignored"} {
			if strings.Contains(how, "ignored") && text == "MC V1 G" { // S is all that the manual has for it
				continue
			}
			onRig(t, sim.Options{Setup: []string{"XD2 " + text + " XT"}}, func(r *rig) {
				ctx, cancel := context.WithCancel(r.t.Context())
				defer cancel()
				wait, want := inBackground(func() error { return r.RunSequence(ctx, 0, 2, nil) }), device.ErrStopped
				time.Sleep(time.Second)
				if strings.Contains(how, "ignored") {
					r.altering(ignoringS)
				}
				if how == "cancel" {
					want = context.Canceled
					cancel()
				} else {
					r.must(r.Stop(r.t.Context()))
				}
				if err := wait(); !errors.Is(err, want) {
					t.Errorf("%s of %q gives %v", how, text, err)
				}
				place, sent := r.sim.Probe(0).Place, r.commands()
				r.must(errors.Join(r.sim.SetInput(0, "TR1", 1), r.sim.SetInput(0, "TR2", 1)))
				time.Sleep(2 * time.Minute)
				r.standsAt(0, place)
				if r.holds(0, device.Values{"RM": 0, "RA2": 0}); !strings.HasSuffix(sent, "0LD0 0MPI") {
					t.Errorf("%s of %q sent %q", how, text, sent)
				}
			})
		}
	}
}

func TestRunTellsOfTriggersAndLimits(t *testing.T) {
	onRig(t, sim.Options{Setup: []string{"XD2 TR4 MPI D-999999 G XT"}}, func(r *rig) {
		err := r.RunSequence(r.t.Context(), 0, 2, func(now device.Progress) {
			if strings.Contains(now.Sentence, "Waiting for a trigger") {
				r.must(r.sim.SetInput(0, "TR4", 1))
			}
		})
		r.fails(err, "negative limit switch")
		r.standsAt(0, 0)
	})
}
