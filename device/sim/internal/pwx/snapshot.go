package pwx

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Bounds that no command exceeds, in steps and seconds.
const (
	mostStepsPerSecond = 50 * 25600
	mostSteps          = 1e17
	longestWait        = 100
)

// Snapshot returns the drives and their stages as JSON, without what they have yet to send.
func (c *Chain) Snapshot() ([]byte, error) { return json.Marshal(&c.memory) }

// Restore replaces the chain with a snapshot. Its format is the same in every version.
func (c *Chain) Restore(snapshot []byte, _ int) error {
	var m memory
	if err := json.Unmarshal(snapshot, &m); err != nil {
		return err
	}
	if slices.Contains(m.Drives, nil) {
		return errors.New("a drive is missing")
	}
	if err := checkAddresses(m.addresses()); err != nil {
		return err
	}
	for _, d := range m.Drives {
		if err := d.check(); err != nil {
			return fmt.Errorf("drive %d: %w", d.Address, err)
		}
	}
	c.memory = m
	return nil
}

func (d *drive) check() error {
	if err := d.Slide.Stage.Check(); err != nil {
		return err
	}
	tooLong := func(text string) bool { return len(text) > sequenceBytes }
	switch {
	case !d.Settings.valid() || !d.Move.valid() || !within(d.Triggers, 0, 1<<triggerCount-1):
		return errors.New("a setting is out of range")
	case !within(d.Selector.Lines, 0, 1<<selectorLines-1) || !within(d.Selector.Settling, 0, longestWait):
		return errors.New("the sequence inputs are out of range")
	case !d.Slide.Plausible() || d.Slide.CountsPerTurn != d.stepsPerTurn(d.Slide.Stage):
		return errors.New("the slide is outside its travel, or has another resolution")
	case !within(d.PowerUp, 0, noSequence) || slices.ContainsFunc(d.Sequences[:], tooLong) || !d.Work.valid():
		return errors.New("a sequence or loop is out of range")
	case !d.Motion.valid() || math.Abs(d.Counter.Position) > mostSteps || math.Abs(d.Counter.Velocity) > mostStepsPerSecond:
		return errors.New("unknown motion")
	}
	return nil
}

func within[T ~int | ~float64](value, low, high T) bool { return value >= low && value <= high }

func (s *settings) valid() bool {
	return within(s.StepSize, 0, len(resolutions)-1) && within(s.Wave, 0, 4) && within(s.LimitsOff, 0, 3) &&
		within(s.HomeRule, 0, 3) && within(s.Debounce, 0, 500) && within(s.Outputs, 0, 7)
}

func (r *registers) valid() bool {
	return slices.Contains([]mode{incremental, absolute, continuous}, r.Mode) &&
		within(r.Speed, 0, topSpeed) && within(r.SecondSpeed, 0, topSpeed) &&
		within(r.Acceleration, 0, steepestRamp) && within(r.Deceleration, 0, 999) &&
		within(r.Distance, -farthest, farthest) &&
		within(r.SecondDistance, 0, farthest) && within(r.TriggerDistance, 0, farthest)
}

func (w *work) valid() bool {
	if p := w.Program; p != nil &&
		(!within(p.Next, 0, len(p.Words)) || !within(p.LoopStart, 0, len(p.Words)) || !within(p.Jumping, 0, jumpTime)) {
		return false
	}
	return (w.Definition == nil || within(w.Definition.Number, 0, sequenceCount-1)) &&
		within(w.Trigger, 0, triggerCount) && within(w.Delay, 0, longestWait)
}

func (m *motion) valid() bool {
	if m.Kind == resting {
		return *m == motion{}
	}
	const gentlest, steepest = 0.01 * 20000, 999 * 25600
	return within(m.Kind, preset, braking) && within(m.Phase, seekingCW, returning) && math.Abs(m.Direction) == 1 &&
		within(m.Speed, 0, mostStepsPerSecond) && within(m.SecondSpeed, 0, mostStepsPerSecond) &&
		within(m.Ramps.Acceleration, gentlest, steepest) && within(m.Ramps.Deceleration, gentlest, steepest) &&
		within(m.SecondDistance, 0, farthest) && within(m.TriggerDistance, 0, farthest) &&
		math.Abs(m.Target) <= mostSteps && within(m.Dwell, 0, longestWait) && within(m.Trigger, 0, triggerCount)
}
