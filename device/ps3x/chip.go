package ps3x

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"stagewright/device"
	"stagewright/device/internal/line"
)

const (
	chipPage    = 16   // bytes in one reply
	chipLastRow = 0x70 // the highest address
	// chipTimeout allows for a reply that pauses for a second after eight bytes.
	chipTimeout = 2 * time.Second
)

var _ device.ChipReader = (*driver)(nil)

// ReadChip reads page after page, each as a job of its own, so that a stop can go between.
func (d *driver) ReadChip(ctx context.Context, axis device.Axis) (string, error) {
	if err := d.checkAxis(axis); err != nil {
		return "", err
	}
	var text string
	for address := 0; address <= chipLastRow; address += chipPage {
		var page string
		err := d.line.Do(ctx, line.Normal, func(w *line.Wire) (err error) {
			page, err = d.protocol.chipPage(w, fmt.Sprintf("?%s=%d", addressed("READOWID", axis), address))
			return err
		})
		absent := strings.EqualFold(page, "NoOWISId") || strings.EqualFold(page, "MpCanErr")
		if address == 0 && (absent || err == nil && strings.TrimSpace(page) == "" || errors.Is(err, device.ErrUnsupported)) {
			return "", fmt.Errorf("%v: %w; check the stage's cable, or choose the stage from the catalog", axis, device.ErrNoChip)
		}
		if err != nil {
			return "", err
		}
		if absent {
			return "", fmt.Errorf("%v: the ID chip fell silent half-way; check the stage's cable, and try again", axis)
		}
		if text += page; len(page) < chipPage {
			break
		}
	}
	return text, nil
}

// chipPage keeps the spaces at a page's ends, and takes an empty line as a reply.
func (p *protocol) chipPage(w *line.Wire, query string) (string, error) {
	if err := p.catchUp(w); err != nil {
		return "", err
	}
	if _, err := w.Send(query + p.lineEnd); err != nil {
		return "", err
	}
	page, err := w.ReadVerbatim(p.lineEnd[0], chipTimeout)
	if errors.Is(err, line.ErrTimeout) {
		w.Overdue = true
		return "", p.verdict(w, query)
	}
	return page, err
}
