package ps

import (
	"encoding/json"
	"errors"
	"fmt"

	"stagewright/device/sim/internal/mech"
)

// Snapshot returns the controller's whole memory and its stages as JSON.
func (c *Controller) Snapshot() ([]byte, error) { return json.Marshal(&c.memory) }

// Restore replaces the memory with a snapshot of the same model.
func (c *Controller) Restore(snapshot []byte) error {
	var m memory
	if err := json.Unmarshal(snapshot, &m); err != nil {
		return err
	}
	if err := globalParameters.check(m.RAM, m.FRAM); err != nil {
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
	switch m := a.Motion; {
	case !t["MOTYPE"].accepts(a.Motor) || !t["AMPSHNT"].accepts(a.CurrentRange):
		return errors.New("unknown motor type or current range")
	case m.ReferenceMode < 0 || m.ReferenceMode >= int64(len(referenceModes)),
		m.Side != mech.Negative && m.Side != mech.Positive:
		return errors.New("unknown motion")
	case !a.Slide.Plausible():
		return errors.New("the slide is outside its travel")
	}
	return t.check(a.RAM, a.FRAM)
}
