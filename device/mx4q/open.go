package mx4q

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

const addresses = 8

var allAddresses = []device.Axis{0, 1, 2, 3, 4, 5, 6, 7}

// Open finds the units on a port. It sends only @ and queries. The controller owns
// the port from then on; after an error the port is closed.
func Open(ctx context.Context, port io.ReadWriteCloser, o drive.Options) (device.Controller, error) {
	d := &driver{line: line.New(port, cmp.Or(o.Baud, 9600))}
	if err := d.identify(ctx, o); err != nil {
		_ = d.Close()
		return nil, err
	}
	if o.Store != nil {
		ledger, memory := o.Store(model{}, d.identity)
		d.ledger = ledger
		d.notes.load(memory)
	}
	return d, nil
}

func (d *driver) identify(ctx context.Context, o drive.Options) error {
	s := search{line: d.line, among: allAddresses, progress: o.Progress}
	if len(o.Addresses) > 0 {
		s.among = slices.Compact(slices.Sorted(slices.Values(o.Addresses)))
	}
	for _, axis := range s.among {
		if !slices.Contains(allAddresses, axis) {
			return fault.Inputf("%d is no address of an MA4Q/MD4Q; they go from 0 to 7", int(axis))
		}
	}
	found, err := s.run(ctx)
	if err != nil {
		return err
	}
	d.identity.Axes, d.searched = found, s.among
	return d.talk(ctx, line.Normal, found[0], func(u *unit) {
		d.identity.Firmware = firmwareText(u.ask(`\`))
	})
}

func firmwareText(code device.Raw) string {
	return fmt.Sprintf("%d.%02d (%06X)", code>>16, code>>8&0xFF, code)
}

// search calls each address in turn.
type search struct {
	line     *line.Line
	among    []device.Axis
	progress func(done, total int)
	calls    int
	doubtful []device.Axis // something came, but not this unit's answer
}

// run is brisk at first. It goes round again with more patience where that finds nothing, or answers come late.
func (s *search) run(ctx context.Context) ([]device.Axis, error) {
	const brisk = 40 * time.Millisecond
	found, err := s.round(ctx, brisk, brisk)
	if err == nil && (len(found) == 0 || len(s.doubtful) > 0) {
		s.doubtful = nil
		found, err = s.round(ctx, replyTimeout)
	}
	switch {
	case err != nil || len(found) > 0:
		return found, err
	case len(s.doubtful) > 0:
		return nil, fmt.Errorf("%w: the answers of an MA4Q/MD4Q arrive garbled; check 9600 baud, the cable and its terminators, and that no two units share an address", device.ErrLine)
	}
	return nil, fmt.Errorf("%w: no MA4Q or MD4Q answers; check its power, the cable, 9600 baud, its address switches S1 to S3, and that both ends are RS-232 or both RS-485", device.ErrLine)
}

// round calls each address once for each patience, until it answers.
func (s *search) round(ctx context.Context, patiences ...time.Duration) (found []device.Axis, err error) {
	for _, axis := range s.among {
		err := s.line.Do(ctx, line.Normal, func(w *line.Wire) error {
			u, heard := &unit{w: w, address: axis}, false
			for i := 0; i < len(patiences) && !heard; i++ {
				_, err := exchange(w, u.selection(), false, patiences[i])
				if err != nil && !curable(err) {
					return err
				}
				heard = !errors.Is(err, line.ErrTimeout)
			}
			switch {
			case !heard:
			case u.confirm():
				found = append(found, axis)
			default:
				s.doubtful = append(s.doubtful, axis)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		if s.calls++; s.progress != nil {
			s.progress(s.calls, 2*len(s.among))
		}
	}
	return found, nil
}

// confirm has the unit name its address, since an ACK doesn't tell who sent it.
func (u *unit) confirm() bool {
	u.tell(u.selection())
	return u.ask("@") == device.Raw(u.address) && u.err == nil
}
