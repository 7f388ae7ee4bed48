package ps3x

import (
	"context"
	"errors"
	"regexp"
	"strconv"
	"strings"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

var reframing = regexp.MustCompile(`(?i)^((TERM|COMEND) *=|LOADGLOB)`)

var commandName = regexp.MustCompile(`^([A-Z]+) *(\d*)`)

func (d *driver) Affects(text string) []device.Axis {
	parts := commandName.FindStringSubmatch(strings.ToUpper(strings.TrimSpace(text)))
	if parts == nil {
		return nil
	}
	name := parts[1]
	number, _ := strconv.Atoi(parts[2])
	switch axis := device.Axis(number); {
	case name == "LOADGLOB" || d.model.Table().Stored(device.Global).Find(name) != nil:
		return []device.Axis{device.Global}
	case d.checkAxis(axis) != nil:
	case name == "LOADAXPA" || name == "ABSOL" || name == "RELAT" || d.model.Table().Stored(axis).Find(name) != nil:
		return []device.Axis{axis}
	}
	return nil
}

func (d *driver) Send(ctx context.Context, text string) (reply string, err error) {
	text = strings.TrimSpace(text)
	if text == "" || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return "", fault.Inputf("send takes one command in plain ASCII, without a line end")
	}
	err = d.line.Do(ctx, line.Normal, func(w *line.Wire) error {
		if reframing.MatchString(text) {
			return d.protocol.reframe(w, text)
		}
		// Sent once only: a raw query may clear what it reads, as ?ERR does.
		timeout := slowTimeout
		if text[0] != '?' && d.protocol.term != withOK && !strings.HasPrefix(strings.ToUpper(text), "SASTEP") {
			timeout = 3 * commandTime
		}
		reply, err = d.protocol.ask(w, text, timeout)
		if errors.Is(err, line.ErrTimeout) {
			return d.protocol.verdict(w, text)
		}
		return err
	})
	return reply, err
}
