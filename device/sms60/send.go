package sms60

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

var _ device.Inspector = (*driver)(nil)

func (d *driver) Affects(text string) []device.Axis {
	switch r := parse(strings.TrimSpace(text)); {
	case r.form == "MRST":
		return append(d.Identity().Axes, device.Global)
	case strings.HasSuffix(r.form, "=") && int(r.axis) <= d.axisCount() && table().Stored(r.axis).Find(r.name) != nil:
		return []device.Axis{r.axis}
	}
	return nil
}

// Send sends a line once, unless the present motion forbids it.
func (d *driver) Send(ctx context.Context, text string) (string, error) {
	r := parse(strings.TrimSpace(text))
	switch {
	case r.text == "" || strings.ContainsFunc(r.text, func(c rune) bool { return !printable(c) }):
		return "", fault.Inputf("send takes one command in plain ASCII, without a line end")
	case len(r.text) > longestLine:
		return "", fault.Inputf("an SMS 60 takes %d characters at most, and this line has %d", longestLine, len(r.text))
	case r.isQuery():
		return d.sendQuery(ctx, r)
	case resetTimes[r.form] > 0:
		return "", d.reset(ctx, r, 0)
	case powerEffects[r.form] != nil:
		return "", d.switchPower(ctx, r.text)
	}
	_, err := d.command(ctx, r.text)
	return "", err
}

// sendQuery adds to the reply what the driver's own reading has cleared on the controller.
func (d *driver) sendQuery(ctx context.Context, r request) (string, error) {
	var got reply
	var failure error
	err := persist(func() error {
		return d.gated(ctx, line.Normal, r, func(w *line.Wire) error {
			if r.form != "?ST" {
				if err := d.protocol.heed(w); err != nil {
					return err
				}
			}
			if got, failure = d.protocol.query(w, r); errors.Is(failure, line.ErrTimeout) {
				failure = cmp.Or(d.protocol.verdict(w, r), failure)
			}
			return nil
		})
	})
	switch {
	case err != nil:
		return "", err
	case errors.Is(failure, errGarbled): // it is for the user to make sense of
		return got.text, nil
	case unanswered(failure):
		return "", lineError(failure)
	case failure != nil:
		return "", failure
	case r.form == "?ST":
		return got.withFlags(d.known.takeFlags()), nil
	case r.form == "?REF":
		return cmp.Or(d.known.takeResult(), got.text), nil
	}
	return got.text, nil
}
