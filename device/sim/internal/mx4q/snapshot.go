package mx4q

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"stagewright/device/sim/internal/mech"
)

// Snapshot returns the memory of all units and their stages as JSON.
func (b *Bus) Snapshot() ([]byte, error) { return json.Marshal(&b.memory) }

// Restore replaces the units with those of a snapshot. All versions of the format are alike here.
func (b *Bus) Restore(snapshot []byte, _ int) error {
	var m memory
	if err := json.Unmarshal(snapshot, &m); err != nil {
		return err
	}
	if err := checkAddresses(m.addresses()); err != nil {
		return err
	}
	for i := range m.Units {
		if err := m.Units[i].check(); err != nil {
			return fmt.Errorf("address %d: %w", m.Units[i].Address, err)
		}
	}
	b.memory = m
	return nil
}

func (m *memory) addresses() []int {
	addresses := make([]int, len(m.Units))
	for i := range m.Units {
		addresses[i] = m.Units[i].Address
	}
	return addresses
}

func (u *unit) check() error {
	const (
		farthest = 1 << 52 // counts that a float64 holds exactly
		fastest  = 256
	)
	r, m, s := &u.Registers, &u.Motion, &u.Servo
	if err := errors.Join(u.Slide.Stage.Check(), r.check()); err != nil {
		return err
	}
	switch {
	case !within(-halfScale, halfScale-1, r.B, r.J, r.K, r.L, r.U, u.T) ||
		!within(0, 0xFFFFFF, r.C, r.D) || !within(0, 0xFF, r.F, r.O, u.Errors, u.Outside.Toggled):
		return errors.New("a register is out of range")
	case !within(torqueOff, flyMode, u.Mode) || !within(holding, seekingIndex, m.Phase) ||
		!within(mech.Negative, mech.Positive, m.Search.First, m.Search.Second):
		return errors.New("unknown mode or motion")
	case !within(-farthest, farthest, u.Counter, m.Profile.Position, float64(m.Goal)) ||
		!within(-fastest, fastest, m.Speed, m.Profile.Velocity, m.Acceleration),
		m.Acceleration < 1.0/256 && m.Profile.Velocity != 0,
		m.Phase == travelling && m.Speed < 0:
		return errors.New("the motion is impossible")
	case !within(0, ticksPerCycle-1, s.Tick) || math.Abs(s.Rotor.Speed) > mech.NoLoadSpeed ||
		math.Abs(s.Filter.Output) > fullOutput:
		return errors.New("the motor's state is impossible")
	case math.Abs(u.Outside.Wheel) > fastestWheel:
		return errors.New("the handwheel's speed is impossible")
	case !u.Slide.Plausible() || u.Slide.CountsPerTurn != newSlide(u.Slide.Stage).CountsPerTurn:
		return errors.New("the slide does not fit its stage")
	}
	return nil
}

func within[T ~int | ~int64 | ~float64](low, high T, values ...T) bool {
	for _, value := range values {
		if value < low || value > high {
			return false
		}
	}
	return true
}
