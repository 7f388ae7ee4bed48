package pwx

import (
	"context"
	"errors"
	"fmt"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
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

func (d *driver) restart(ctx context.Context, axis device.Axis, mayMove bool) error {
	const startUp = 500 * time.Millisecond // the manual gives no time
	release, err := d.claim(axis, nil)
	if err != nil {
		return err
	}
	defer release()
	if _, err := d.standing(ctx, axis); err != nil {
		return err
	}
	kept, err := d.recall(axis)
	if err != nil {
		return err
	}
	if number, _ := powerUpNumber(kept); !mayMove && number != int(noSequence) {
		held, err := d.reachable(ctx, axis, number)
		if err != nil {
			return err
		}
		if outlookOf(held, number).moves {
			return fault.Inputf("%v was not restarted. %s Choose another power-up sequence, or allow the motion", axis, model{}.CheckPowerUp(held, kept)[0].Text)
		}
	}
	if err := d.memory.Keep(axis, rawEffects["Z"]); err != nil {
		return err
	}
	if err := d.tell(ctx, line.Normal, addressed(axis, "Z")); err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx)
	_ = drive.Sleep(ctx, startUp)
	_, err = d.ask(ctx, line.Normal, axis, "RA4")
	return err
}
