package sms60

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
)

// farthestCount is more than the top speed covers in a thousand years.
const farthestCount = 1e17

// Snapshot returns the controller's whole memory and its stages as JSON.
func (c *Controller) Snapshot() ([]byte, error) { return json.Marshal(&c.memory) }

// Restore replaces the memory with a snapshot. What an older format lacks starts at zero.
func (c *Controller) Restore(snapshot []byte, _ int) error {
	var m memory
	if err := json.Unmarshal(snapshot, &m); err != nil {
		return err
	}
	if err := m.check(); err != nil {
		return err
	}
	c.memory = m
	return nil
}

func (m *memory) check() error {
	isAxis := func(n int) bool { return n >= 1 && n <= mostAxes }
	switch {
	case !isAxis(len(m.Axes)) || !isAxis(m.Active):
		return fmt.Errorf("the number of axes is not from 1 to %d", mostAxes)
	case m.Reference != referenceReport{} && (referenceTexts[m.Reference.Code] == "" || !isAxis(m.Reference.Axis)):
		return errors.New("unknown message of a reference run")
	case m.Stop != stopReport{} && (stopTexts[m.Stop.Code] == "" || !isAxis(m.Stop.First) || !isAxis(m.Stop.Last)):
		return errors.New("unknown message of a stop")
	case max(math.Abs(m.Hands.Stick[0]), math.Abs(m.Hands.Stick[1])) > 1:
		return errors.New("the joystick's deflection is out of range")
	case m.ResetLeft < 0 || m.ResetLeft > resetSeconds+masterResetSeconds:
		return errors.New("the time left of a reset is out of range")
	}
	for i := range m.Axes {
		if err := m.Axes[i].check(); err != nil {
			return fmt.Errorf("axis %d: %w", i+1, err)
		}
	}
	return unitParameters.check(m.Values)
}

func (a *axis) check() error {
	if err := a.Slide.Stage.Check(); err != nil {
		return err
	}
	switch m := a.Motion; {
	case m.Kind < resting || m.Kind > steered, m.Speed < -topSpeed || m.Speed > topSpeed,
		a.moving() && m.Speed == 0, m.Kind == positioning && m.Speed < 0:
		return errors.New("unknown motion")
	case math.Abs(a.Profile.Velocity) > (topSpeed+1)*speedUnit,
		max(math.Abs(a.Profile.Position), math.Abs(m.Target), math.Abs(m.Tripped), math.Abs(m.Released)) > farthestCount:
		return errors.New("a speed or a count is out of range")
	case a.Slide.CountsPerTurn != float64(a.Slide.Stage.FullSteps*microsteps):
		return errors.New("the slide's counts do not match its motor")
	case !a.Slide.Plausible() || math.Abs(a.Slide.Laps) > farthestCount:
		return errors.New("the slide is outside its travel")
	}
	return axisParameters.check(a.Values)
}
