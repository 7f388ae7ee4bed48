package ps3x

import (
	"errors"
	"strings"

	"stagewright/device/internal/line"
)

// surplus reports whether something has come that nothing waits for. A late OK is usual.
func surplus(w *line.Wire) bool { return strings.Trim(w.Unread(), "OK\r\n\x00 ") != "" }

// catchUp lets late replies pass. A bare number doesn't tell which question it answers. But replies
// keep their order, and the one to ?VERSION is like no other, so nothing older can follow it.
func (p *protocol) catchUp(w *line.Wire) error {
	if p.firmware == "" || !w.Overdue && !surplus(w) {
		return nil
	}
	w.Overdue = true
	for range 3 {
		reply, err := p.exchange(w, "?VERSION", replyTimeout)
		if errors.Is(err, line.ErrTimeout) {
			continue
		}
		if err == nil {
			err = w.Scan(2*commandTime, func(later string) { reply = later })
		}
		if err != nil {
			return err
		}
		if reply == p.firmware || familyName.MatchString(reply) {
			w.Overdue = false
			return p.dropMessages(w)
		}
	}
	return errSilent
}

// states asks ?ASTAT, and again if the reply is a surprise. One wrong bit makes a running
// axis look switched off, which would then get no STOP, or a powered one get no INIT.
func (p *protocol) states(w *line.Wire) (letters string, err error) {
	for range 3 {
		before := p.letters
		if letters, err = p.query(w, "?ASTAT"); err != nil {
			return "", err
		}
		if usualStep(before, letters) {
			break
		}
	}
	return letters, nil
}

// usualStep reports whether no axis has done more than set off or come to rest.
func usualStep(before, now string) bool {
	if len(before) != len(now) {
		return false
	}
	for i := range len(now) {
		if now[i] != before[i] && now[i] != 'R' && now[i] != 'T' {
			return false
		}
	}
	return true
}
