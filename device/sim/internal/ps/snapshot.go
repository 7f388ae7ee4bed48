package ps

import (
	"encoding/json"
	"errors"
	"fmt"

	"stagewright/device/sim/internal/mech"
)

// Snapshot returns the controller's whole memory and its stages as JSON.
func (c *Controller) Snapshot() ([]byte, error) { return json.Marshal(&c.memory) }

// Restore replaces the memory with a snapshot of the same model, written in
// that version of the state's format.
func (c *Controller) Restore(snapshot []byte, version int) error {
	var m memory
	if err := json.Unmarshal(snapshot, &m); err != nil {
		return err
	}
	if version == 1 {
		if err := m.upgradeVersion1(snapshot); err != nil {
			return err
		}
	}
	if err := globalParameters.check(m.RAM, m.FRAM); err != nil {
		return err
	}
	if version < 3 {
		m.Baud = m.RAM["BAUDRATE"]
	}
	if err := m.Path.check(); err != nil {
		return err
	}
	axisValues := c.model.axisParameters.with(table{relativeMode: between(0, 1, 0)})
	for i := range m.Axes {
		if err := m.Axes[i].check(axisValues); err != nil {
			return fmt.Errorf("axis %d: %w", i+1, err)
		}
		m.Axes[i].notePeakCurrent()
	}
	c.memory = m
	c.connectAxes()
	return nil
}

// upgradeVersion1 adds what was fixed then: the factory stages, with their 1 mm
// pitch, and a DC motor that is exactly on its profile.
func (m *memory) upgradeVersion1(snapshot []byte) error {
	var old struct {
		Axes [axisCount]struct{ Slide struct{ CountsPerMM float64 } }
	}
	if err := json.Unmarshal(snapshot, &old); err != nil {
		return err
	}
	for i := range m.Axes {
		a := &m.Axes[i]
		a.Slide.Stage, a.Slide.CountsPerTurn = factoryStage(i), old.Axes[i].Slide.CountsPerMM
		if a.Motor == motorDC {
			a.Servo.Rotor.Speed = a.Profile.Velocity / a.Slide.CountsPerTurn
		}
	}
	return nil
}

func (t table) check(memories ...values) error {
	for _, v := range memories {
		for name, p := range t {
			if value, ok := v[name]; !ok || !p.accepts(value) {
				return fmt.Errorf("%s is missing or out of range", name)
			}
		}
	}
	return nil
}

func (a *axis) check(t table) error {
	if err := a.Slide.Stage.Check(); err != nil {
		return err
	}
	if motor := a.Servo.Rotor.Motor; motor != nil {
		if err := motor.Check(); err != nil {
			return err
		}
	}
	switch m := a.Motion; {
	case !t["MOTYPE"].accepts(a.Motor) || !t["AMPSHNT"].accepts(a.CurrentRange):
		return errors.New("unknown motor type or current range")
	case m.ReferenceMode < 0 || m.ReferenceMode >= int64(len(referenceModes)),
		m.Stick < 0 || m.Stick >= len(sticks), m.FollowUp.Phase < 0 || m.FollowUp.Phase > correctionPhase,
		m.Side != mech.Negative && m.Side != mech.Positive:
		return errors.New("unknown motion")
	case !a.Slide.Plausible():
		return errors.New("the slide is outside its travel")
	}
	return t.check(a.RAM, a.FRAM)
}
