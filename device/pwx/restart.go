package pwx

import (
	"context"
	"errors"
	"fmt"
	"time"

	"stagewright/device"
)

// The speeds around TEST's 0.1 rev/s at any resolution, in steps/s.
const slowestTest, fastestTest = 1000, 4000

var errRestarted = errors.New("the drive has restarted, and lost its count and the settings that it does not store; check its supply, import a backup, and reference the axis")

// notRestarted fails if the drive has signed on, or runs the factory's power-up sequence.
func (m *motion) notRestarted(ctx context.Context) error {
	testing, err := m.runsTest(ctx)
	if err != nil || !testing && m.protocol.restarts.Load() == m.restarts {
		return err
	}
	if testing {
		m.program = "Running its power-up sequence."
	}
	return errors.Join(fmt.Errorf("%v: %w", m.axis, errRestarted), m.keep(device.Values{keptReferenced: 0}))
}

// runsTest looks once a second. No flag shows TEST, which never ends and ignores the limits. But it counts
// up from zero, and the restart has ended the absolute mode of every motion. A limit may do that too.
func (m *motion) runsTest(ctx context.Context) (bool, error) {
	since := time.Since(m.checked)
	if m.program != "" || since < time.Second {
		return false, nil
	}
	m.checked = time.Now()
	if m.position() <= 0 || float64(m.position()) > fastestTest*since.Seconds() {
		return false, nil
	}
	if mode, err := m.Read(ctx, m.axis, "RM"); err != nil || mode == absoluteMode {
		return false, err
	}
	activity, err := m.Read(ctx, m.axis, "RA2")
	return activity&limitMet == 0, err
}
