package pwx

import (
	"context"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

// sitOut watches commands that the drive works off by itself, until it is idle and the axis stands.
func (m *motion) sitOut(ctx context.Context) error {
	const still = 750 * time.Millisecond // longer than the pauses of GH
	pressedBefore, last := pressed(m.values), sighting{m.position(), time.Now()}
	for {
		asked := time.Now()
		if err := m.lookIn(ctx); err != nil {
			return err
		}
		if m.values["RA2"]&(paused|underProgram) != 0 || m.position() != last.position {
			last = sighting{m.position(), time.Now()}
		} else if asked.Sub(last.at) >= still {
			break
		}
		if err := drive.Sleep(ctx, pollPause); err != nil {
			return err
		}
	}
	if m.underWay = false; pressed(m.values)&^pressedBefore != 0 {
		return m.stateError()
	}
	return nil
}

// lookIn is look with the drive's activity. A paused drive may put PR off, so it isn't asked.
func (m *motion) lookIn(ctx context.Context) error {
	err := m.talk(ctx, line.Poll, m.axis, func(w *line.Wire) error {
		for _, query := range []string{"RA2", "PR", "RA1"} {
			reply, err := m.protocol.number(w, m.axis, query)
			if err != nil {
				return err
			}
			if m.values[query] = reply; m.values["RA2"]&paused != 0 {
				break
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	now := device.Condition{State: device.Moving, Sentence: m.program, Powered: true}
	switch {
	case m.values["RA2"]&paused != 0:
		now.Sentence += " Paused until the drive gets C."
	case m.values["RA2"]&awaitsTrigger != 0:
		now.Sentence += " Waiting for a trigger."
	}
	m.watch(statusOf(m.axis, m.values, now))
	return nil
}
