package routine

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/units"
	"stagewright/paramset"
)

// mostRecords bounds a run, and with it its log.
const mostRecords = 1_000_000

// Run is a list whose values have been checked against a controller.
type Run struct {
	controller device.Controller
	views      map[device.Axis]paramset.View
	blocks     []block
}

// block is the steps up to a Repeat.
type block struct {
	actions []action
	rounds  int
}

type action struct {
	Step
	number int // from 1
	counts device.Counts
	pause  time.Duration
}

// Prepare reads every value, and moves nothing. Steps without an axis go to the given one.
func Prepare(ctx context.Context, bench paramset.Bench, steps []Step, axis device.Axis) (*Run, error) {
	r := &Run{controller: bench.Controller, views: map[device.Axis]paramset.View{}}
	open := block{rounds: 1}
	for i, step := range steps {
		if step.Axis == device.Unnumbered {
			step.Axis = axis
		}
		a := action{Step: step, number: i + 1}
		var err error
		switch step.Kind {
		case Repeat:
			if open.rounds, err = parseRounds(step.Value, len(open.actions)); err == nil {
				r.blocks, open = append(r.blocks, open), block{rounds: 1}
			}
		case Wait:
			a.pause, err = units.ParseDuration(step.Value)
			err, open.actions = fault.Input(err), append(open.actions, a)
		default:
			a.counts, err = r.resolve(ctx, bench, step)
			open.actions = append(open.actions, a)
		}
		if err != nil && step.line > 0 {
			return nil, fmt.Errorf("line %d: %w", step.line, err)
		} else if err != nil {
			return nil, fmt.Errorf("step %d: %w", a.number, err)
		}
	}
	if r.blocks = append(r.blocks, open); r.Length() == 0 || r.Length() > mostRecords {
		return nil, fault.Inputf("the list comes to %d steps; it needs from 1 to %d", r.Length(), mostRecords)
	}
	return r, nil
}

func parseRounds(text string, steps int) (int, error) {
	rounds, err := units.ParseWhole(text)
	switch {
	case steps == 0:
		return 0, fault.Inputf("there is nothing to repeat; put it below the steps that it repeats")
	case err != nil || rounds < 1 || rounds > mostRecords:
		return 0, fault.Inputf("%q is no count from 1 to %d", text, mostRecords)
	}
	return int(rounds), nil
}

func (r *Run) resolve(ctx context.Context, bench paramset.Bench, step Step) (counts device.Counts, err error) {
	if step.Axis == device.Unnumbered {
		return 0, fault.Inputf(`the move names no axis; write "move 1 %s …", or choose one for the whole list`, step.Kind)
	}
	view, known := r.views[step.Axis]
	if !known {
		if err = bench.CheckAxis(step.Axis); err == nil {
			view, err = bench.View(ctx, step.Axis)
		}
		if r.views[step.Axis] = view; err != nil {
			return 0, err
		}
	}
	if step.Kind == MoveBy {
		return view.ParseDistance(step.Value)
	}
	return Positions{bench.Folder, step.Axis, view}.Resolve(step.Value)
}

// Length returns the number of moves and waits, with their repeats.
func (r *Run) Length() (count int) {
	for _, b := range r.blocks {
		count += b.rounds * len(b.actions)
	}
	return count
}

// Axes returns those that it moves.
func (r *Run) Axes() []device.Axis { return slices.Sorted(maps.Keys(r.views)) }

// Record is one line of a run's log.
type Record struct {
	Started  time.Time
	Took     time.Duration
	Number   int // of the step, from 1
	Round    int // from 1
	Step     Step
	Position string // where the axis stood afterwards, in Unit; "" after a wait, or if that is not known
	Unit     string
	Failure  string // "" if it went well
}

// Do runs the list until its end, an error, or the end of ctx. It starts only if all its axes
// are ready. logged is told of each step as it ends, also of the one that failed.
func (r *Run) Do(ctx context.Context, watch func(device.Progress), logged func(Record)) error {
	if axes := r.Axes(); len(axes) > 0 {
		statuses, err := r.controller.Status(ctx, axes...)
		if err != nil {
			return err
		}
		if i := slices.IndexFunc(statuses, func(s device.Status) bool { return s.State != device.Ready }); i >= 0 {
			return &device.StateError{Axis: statuses[i].Axis, Condition: statuses[i].Condition}
		}
	}
	for _, b := range r.blocks {
		for round := range b.rounds {
			for _, a := range b.actions {
				record, err := r.act(ctx, a, watch)
				if record.Round = round + 1; err != nil {
					record.Failure = err.Error()
				}
				if logged(record); err != nil {
					return fmt.Errorf("step %d, round %d: %w", a.number, round+1, err)
				}
			}
		}
	}
	return nil
}

func (r *Run) act(ctx context.Context, a action, watch func(device.Progress)) (record Record, err error) {
	record = Record{Started: time.Now(), Number: a.number, Step: a.Step}
	switch a.Kind {
	case Wait:
		select {
		case <-time.After(a.pause):
		case <-ctx.Done():
		}
		record.Took = time.Since(record.Started)
		return record, context.Cause(ctx)
	case MoveBy:
		err = r.controller.MoveBy(ctx, a.Axis, a.counts, watch)
	default:
		err = r.controller.MoveTo(ctx, a.Axis, a.counts, watch)
	}
	if record.Took = time.Since(record.Started); errors.Is(err, device.ErrLine) {
		return record, err
	}
	statuses, notRead := r.controller.Status(context.WithoutCancel(ctx), a.Axis)
	if notRead == nil {
		record.Position = r.views[a.Axis].PositionNumber(statuses[0].Position)
		record.Unit, _ = r.views[a.Axis].Unit()
	}
	return record, cmp.Or(err, notRead)
}

// CSV returns a log for a spreadsheet. A text never starts with what the user typed, so none becomes a formula.
func CSV(records []Record) []byte {
	var out bytes.Buffer
	table := csv.NewWriter(&out)
	_ = table.Write([]string{"time", "step", "round", "action", "axis", "position", "unit", "duration_s", "result"})
	for _, r := range records {
		axis, result := "", "done"
		if r.Step.Kind != Wait {
			axis = strconv.Itoa(int(r.Step.Axis))
		}
		if r.Failure != "" {
			result = "failed: " + r.Failure
		}
		_ = table.Write([]string{
			r.Started.Format("2006-01-02T15:04:05.000Z07:00"), strconv.Itoa(r.Number), strconv.Itoa(r.Round), r.Step.String(), axis,
			r.Position, strings.Replace(r.Unit, string(units.Angle), "deg", 1), strconv.FormatFloat(r.Took.Seconds(), 'f', 3, 64), result,
		})
	}
	table.Flush()
	return out.Bytes()
}
