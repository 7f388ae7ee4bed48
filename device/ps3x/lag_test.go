package ps3x

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"stagewright/device"
)

var _ device.LagReader = (*driver)(nil)

func TestAnOpenLoopAxisHasNoLag(t *testing.T) {
	onRig(t, "ps35", nil, func(r *rig) {
		if _, err := r.Lag(r.t.Context(), 1); !errors.Is(err, device.ErrUnsupported) || slices.Contains(r.sent, "?POSERR1") {
			r.t.Errorf("got %v after %v", err, r.sent)
		}
		if _, err := r.Lag(r.t.Context(), 4); err == nil || errors.Is(err, device.ErrUnsupported) {
			r.t.Errorf("axis 4 of 3 gives %v", err)
		}
	})
}

func TestAServoThatFallsBehindHasANegativeLag(t *testing.T) {
	onRig(t, "ps35", []string{"INIT3", "MAXOUT3=1", "MXPOSERR3=0", "PSET3=40000", "PGO3"}, func(r *rig) {
		time.Sleep(11 * time.Second) // the profile takes 10 s at 4000 counts/s; the motor has too little voltage to follow
		before, err := r.Read(r.t.Context(), 3, "CNT")
		r.must(err)
		lag, err := r.Lag(r.t.Context(), 3)
		r.must(err)
		after, err := r.Read(r.t.Context(), 3, "CNT")
		r.must(err)
		if measured := 40000 + device.Raw(lag); lag >= 0 || measured < before || measured > after {
			r.t.Errorf("the lag is %d between the positions %d and %d", lag, before, after)
		}
	})
}

func TestReadingTheLagWithoutPauseHoldsUpNeitherAJogNorAStop(t *testing.T) {
	onRig(t, "ps35", []string{"INIT1", "INIT3"}, func(r *rig) {
		ctx, cancel := context.WithCancel(r.t.Context())
		readings := 0
		wait := inBackground(func() error {
			for ; ; readings++ {
				if _, err := r.Lag(ctx, 3); err != nil {
					return err
				}
			}
		})
		_, _, jogEnded := r.startJog(1, 15*mm)
		time.Sleep(400 * time.Millisecond) // the ramps take 375 ms, nearly all that a jog allows for braking
		r.keepsSpeed(1, 15*mm)
		asked, sent := time.Now(), time.Time{}
		r.losing(func(line string) bool {
			if line == "STOP1" && sent.IsZero() {
				sent = time.Now()
			}
			return false
		})
		r.must(r.Stop(ctx, 1))
		if took := sent.Sub(asked); sent.IsZero() || took > commandTime { // the exchange under way
			r.t.Errorf("STOP left after %v of simulated time", took)
		}
		r.fails(jogEnded(), "stopped")
		cancel()
		if err := wait(); !errors.Is(err, context.Canceled) || readings < 3 {
			r.t.Errorf("%d readings, then %v", readings, err)
		}
	})
}
