package pwx

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
)

var allAddresses = []device.Axis{0, 1, 2, 3, 4, 5, 6, 7}

var errNoDrive = fmt.Errorf("%w: no PWX answers; check its power, the cable and 9600 baud; a drive that was left paused, or in a loop's or a sequence's definition, answers again after it is switched off and on", device.ErrLine)

// Open finds the drives on a port. It sends queries, and F and E around them, and
// leaves every drive listening. The controller owns the port from then on; after
// an error the port is closed.
func Open(ctx context.Context, port io.ReadWriteCloser, o drive.Options) (device.Controller, error) {
	d := &driver{line: line.New(port, cmp.Or(o.Baud, 9600)), memory: &drive.ProcessMemory{}}
	d.protocol.openEnded = map[string]bool{}
	if err := d.identify(ctx, o); err != nil {
		_ = d.Close()
		return nil, err
	}
	if o.Store != nil {
		ledger, memory := o.Store(model{}, d.identity)
		if d.ledger = ledger; memory != nil {
			d.memory = memory
		}
	}
	return d, nil
}

func (d *driver) identify(ctx context.Context, o drive.Options) error {
	for _, axis := range o.Addresses {
		if !slices.Contains(allAddresses, axis) {
			return fault.Inputf("%d is no address of a PWX; they go from 0 to 7", int(axis))
		}
	}
	// The whole chain is searched even so: a drive that isn't wanted must be deaf during queries too.
	err := d.line.Do(ctx, line.Normal, func(w *line.Wire) error { return d.protocol.search(ctx, w, o.Progress) })
	if err != nil {
		return err
	}
	d.identity.Axes = slices.DeleteFunc(slices.Clone(d.protocol.chain), func(axis device.Axis) bool {
		return len(o.Addresses) > 0 && !slices.Contains(o.Addresses, axis)
	})
	if len(d.identity.Axes) == 0 {
		return fmt.Errorf("%w: no PWX has the address %s, but one answers at %s; choose that, or check its DIP switches",
			device.ErrLine, listed(o.Addresses), listed(d.protocol.chain))
	}
	signOn, err := d.text(ctx, d.identity.Axes[0], "RV")
	d.identity.Firmware = textfile.OneLine(strings.ReplaceAll(signOn, "\n", " "))
	const distinct = 8 // bytes, which no other reply has in common with it
	if first, _, _ := strings.Cut(signOn, "\n"); len(first) >= distinct {
		d.protocol.signOn = first
	}
	return err
}

func listed(axes []device.Axis) string { return strings.Join(toEach(axes, ""), ", ") }

// search finds out the echo and the chain. It begins without a delimiter, which
// could complete a G that another program has left half sent.
func (p *protocol) search(ctx context.Context, w *line.Wire, progress func(done, total int)) (err error) {
	if err := p.forget(w); err != nil {
		return err
	}
	wake := toEach(allAddresses, "E")
	busy, err := p.write(w, wake)
	if err != nil {
		return err
	}
	if p.echo, err = p.listen(w, busy, func() bool { return strings.Contains(p.input(), "6E 7E") }); err != nil {
		return err
	}
	p.heard = nil // with the replies that an earlier program left unread
	err = p.callEach(ctx, w, progress)
	if p.echo {
		err = cmp.Or(err, p.tell(w, wake))
	}
	if err == nil && len(p.chain) == 0 {
		return errNoDrive
	}
	return err
}

// callEach asks every address in turn. Without an echo there is one drive at most, and nobody to deafen.
func (p *protocol) callEach(ctx context.Context, w *line.Wire, progress func(done, total int)) error {
	var deafen []string
	if p.echo {
		deafen = toEach(allAddresses, "F")
	}
	for i, axis := range allAddresses {
		if err := context.Cause(ctx); err != nil {
			return err
		}
		if err := p.tell(w, slices.Concat(deafen, addressed(axis, "E", "RA4"))); err != nil {
			return err
		}
		if _, err := p.listen(w, quietTime, func() bool { return slices.Contains(p.answering(true), axis) }); err != nil {
			return err
		}
		if p.echo {
			deafen = addressed(axis, "F")
		}
		if progress != nil {
			progress(i+1, len(allAddresses))
		}
	}
	// A late reply still tells its address. A slow first one means that more may follow.
	silence := quietTime
	if len(p.answering(false)) == 0 {
		if _, err := p.listen(w, 2*replyTimeout, func() bool { return len(p.answering(false)) > 0 }); err != nil {
			return err
		}
		silence = replyTimeout
	}
	_, err := p.listen(w, silence, nil)
	p.chain = p.answering(false)
	return err
}

// answering returns the addresses from which a reply has been heard, or one with its end.
func (p *protocol) answering(ended bool) (axes []device.Axis) {
	for _, match := range numberReply.FindAllStringSubmatch(p.input(), -1) {
		if !ended || match[5] != "" {
			axes = append(axes, device.Axis(match[1][0]-'0'))
		}
	}
	slices.Sort(axes)
	return slices.Compact(axes)
}
