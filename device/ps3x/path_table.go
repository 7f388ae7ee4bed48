package ps3x

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"stagewright/device"
	"stagewright/device/internal/line"
)

var _ device.PathRunner = (*driver)(nil)

const (
	tableAxes    = 3       // the other five distances of a line are reserved
	rampedCode   = 1 << 15 // in the function code: a=const
	travelFields = 8
)

func segmentCommand(index int, s device.Segment) string {
	code, enabled := 0, 0
	if s.Ramped {
		code = rampedCode
	}
	for axis := range s.Travel {
		enabled |= 1 << (axis - 1)
	}
	return fmt.Sprintf("POSTAB%d=%d,%d,%d,0,0,0,0,0,%d,%d,0,%d", index, s.Travel[1], s.Travel[2], s.Travel[3], s.Ticks, code, enabled)
}

// parseSegment reads a reply to ?POSTAB. The manuals print it with and without spaces,
// ended by a comma or a point, and once with a reserved zero too few.
func parseSegment(reply string) (s device.Segment, ok bool) {
	var fields []int
	for field := range strings.SplitSeq(strings.TrimRight(reply, ",. "), ",") {
		number, err := strconv.Atoi(strings.TrimSpace(field))
		if err != nil {
			return s, false
		}
		fields = append(fields, number)
	}
	var rest []int // time, function code, error code, enable code
	switch len(fields) - travelFields {
	case 4, 6: // without and with the speed and ramp of PTABPLAUS
		rest = fields[travelFields:]
	case 3, 5:
		rest = fields[travelFields-1:]
	default:
		return s, false
	}
	for i := range tableAxes {
		if rest[3]>>i&1 == 0 {
			continue
		}
		if s.Travel == nil {
			s = device.Segment{Travel: map[device.Axis]device.Counts{}, Ticks: rest[0], Ramped: rest[1]&rampedCode != 0}
		}
		s.Travel[device.Axis(i+1)] = device.Counts(fields[i])
		if rest[2]>>i&1 == 1 {
			s.Flagged = append(s.Flagged, device.Axis(i+1))
		}
	}
	return s, true
}

// errNoLine says that the controller refused to show a line, as it may for one that was never written.
var errNoLine = errors.New("no such line")

func (d *driver) readSegment(ctx context.Context, index int) (s device.Segment, err error) {
	text := fmt.Sprintf("?POSTAB%d", index)
	err = d.line.Do(ctx, line.Normal, func(w *line.Wire) error {
		reply, err := d.protocol.query(w, text)
		if isRefusal(err) && !isWrongState(err) && !errors.Is(err, device.ErrUnsupported) {
			return errNoLine
		}
		var ok bool
		if s, ok = parseSegment(reply); err == nil && !ok && reply != "" && reply != "0" {
			return fmt.Errorf("%s was answered with %q, which is no line of the path table; check the cable and the baud rate", text, reply)
		}
		return err
	})
	return s, err
}

// segmentAt takes a line that the controller won't show for an empty one.
func (d *driver) segmentAt(ctx context.Context, index int) (device.Segment, error) {
	s, err := d.readSegment(ctx, index)
	if errors.Is(err, errNoLine) {
		return device.Segment{}, nil
	}
	return s, err
}

// ReadPath reads up to the first empty line. All 2000 would take minutes, so it only
// samples the rest, and reads it whole if another path turns up there.
func (d *driver) ReadPath(ctx context.Context, progress func(done, total int)) ([]device.Segment, error) {
	const nearby, stride = 3, 50
	var table []device.Segment
	whole, firstEmpty := false, -1
	for i := 0; i < pathRules.Lines; i++ {
		sampling := firstEmpty >= 0 && !whole
		if sampling && i > firstEmpty+nearby && i%stride != 0 {
			continue
		}
		s, err := d.readSegment(ctx, i)
		if errors.Is(err, errNoLine) && !whole {
			break
		}
		switch {
		case err != nil && !errors.Is(err, errNoLine):
			return nil, err
		case len(s.Travel) == 0 && firstEmpty < 0:
			firstEmpty = i
		case len(s.Travel) > 0 && sampling:
			whole, i = true, firstEmpty
		case len(s.Travel) > 0:
			table = append(append(table, make([]device.Segment, i-len(table))...), s)
		}
		if progress != nil {
			progress(i+1, pathRules.Lines)
		}
	}
	if progress != nil {
		progress(pathRules.Lines, pathRules.Lines)
	}
	return table, nil
}

func (d *driver) WritePath(ctx context.Context, table []device.Segment, progress func(done, total int)) (held []device.Segment, err error) {
	if err := d.checkTable(table); err != nil {
		return nil, err
	}
	// The claims let a stop end the upload, and keep this program from starting the table meanwhile.
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	for _, axis := range d.identity.Axes {
		release, err := d.claim(axis, cancel)
		if err != nil {
			return nil, err
		}
		defer release()
		if _, err := d.atRest(ctx, axis); err != nil {
			return nil, err
		}
	}
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	if progress == nil {
		progress = func(int, int) {}
	}
	if held, err = d.fillTable(ctx, table, progress); err == nil {
		return held, nil
	}
	if d.clearTable(context.WithoutCancel(ctx)) != nil {
		return nil, fmt.Errorf("%w; the path table may hold part of the path, so upload again before running it", err)
	}
	return nil, fmt.Errorf("%w; the path table is empty now", err)
}

// tableCommand sends a command whose effect is read back, so that a missing OK is no error.
func (d *driver) tableCommand(ctx context.Context, text string) error {
	if err := d.command(ctx, text, slowTimeout); !errors.Is(err, errUnconfirmed) {
		return err
	}
	return nil
}

func (d *driver) clearTable(ctx context.Context) error {
	for range 2 {
		if err := d.tableCommand(ctx, "PTABCLR"); err != nil {
			return err
		}
		if first, err := d.segmentAt(ctx, 0); err != nil || len(first.Travel) == 0 {
			return err
		}
	}
	return errors.New("the controller doesn't empty its path table on PTABCLR")
}

// fillTable gives each line a request of its own, so that a stop waits for one line at most.
func (d *driver) fillTable(ctx context.Context, table []device.Segment, progress func(done, total int)) ([]device.Segment, error) {
	if err := d.clearTable(ctx); err != nil || len(table) == 0 {
		return nil, err
	}
	for i, s := range table {
		if len(s.Travel) > 0 {
			if err := d.tableCommand(ctx, segmentCommand(i, s)); err != nil {
				return nil, err
			}
		}
		progress(i+1, 2*len(table))
	}
	if err := d.tableCommand(ctx, "PTABPLAUS0"); err != nil {
		return nil, err
	}
	held := make([]device.Segment, len(table))
	for i, s := range table {
		var err error
		if len(s.Travel) > 0 {
			held[i], err = d.verifySegment(ctx, i, s)
		}
		if err != nil {
			return nil, err
		}
		progress(len(table)+i+1, 2*len(table))
	}
	return held, nil
}

// verifySegment reads a line back, and sends it once more if it was lost.
func (d *driver) verifySegment(ctx context.Context, index int, want device.Segment) (device.Segment, error) {
	got, err := d.segmentAt(ctx, index)
	if err != nil || got.Equal(want) {
		return got, err
	}
	if err := d.tableCommand(ctx, segmentCommand(index, want)); err != nil {
		return got, err
	}
	if got, err = d.segmentAt(ctx, index); err == nil && !got.Equal(want) {
		err = fmt.Errorf("%s was sent twice, but reads back as %s; check the cable", segmentCommand(index, want), segmentCommand(index, got))
	}
	return got, err
}
