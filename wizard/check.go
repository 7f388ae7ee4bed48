package wizard

import (
	"context"
	"errors"
	"fmt"
	"math"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/units"
)

// Check makes the first motions of an axis whose Proposal has been written.
// Start it only after the user has said yes to its Outline.
type Check struct {
	Controller device.Controller
	Proposal   *Proposal

	// These may be nil. Without Ask, what only a person can tell is skipped.
	Ask   func(context.Context, Question) (Answer, error)
	Done  func(Result)
	Watch func(device.Status)
}

// trial is a Check under way.
type trial struct {
	Check
	trier device.Trier
	step  Step
	last  device.Status
}

// nudge returns the length of the first move: long enough to see, and on a servo to
// outlast the error limit, but over in a few seconds.
func (p *Proposal) nudge() float64 {
	const longest = 5 // s
	nudge := min(p.pace().nudge, longest*p.demand.Speed.Amount)
	if p.Entry.Travel > 0 {
		nudge = min(nudge, p.Entry.Travel/10)
	}
	if p.demand.Motor != device.Stepper {
		nudge = max(nudge, 5*p.lag())
	}
	return roundDown(nudge)
}

// lag returns the following error at which a servo's first move gives up.
func (p *Proposal) lag() float64 { return p.Entry.PerMotorTurn() / 10 }

func (p *Proposal) counts(length float64) device.Counts {
	_, perUnit := p.After.Unit()
	return device.Counts(math.Round(length * perUnit))
}

func (p *Proposal) length(counts device.Counts) float64 {
	_, perUnit := p.After.Unit()
	return float64(counts) / perUnit
}

// gently is the care of a short move: it takes two seconds or more.
func (p *Proposal) gently() device.Care {
	const leastLag = 20 // counts
	return device.Care{Speed: device.Speed(max(1, p.counts(p.nudge()/2))), Lag: max(leastLag, p.counts(p.lag()))}
}

// searching is the care of a run that has to stop in time at a switch which the controller would ignore.
func (p *Proposal) searching() device.Care {
	return device.Care{Speed: device.Speed(max(1, p.counts(p.pace().search)))}
}

// reach returns how far a run may go without meeting a switch, or 0 if the travel is not known.
func (p *Proposal) reach() float64 {
	if p.demand.Rotary && !p.demand.Limits {
		return 370
	}
	if p.Entry.Travel == 0 {
		return 0
	}
	return p.mostTravel()
}

// mostTravel is the widest that the switches of a stage lie apart, given its travel.
func (p *Proposal) mostTravel() float64 { return 1.2*p.Entry.Travel + 2*p.pace().nudge }

// Outline says what Run will do.
func (c Check) Outline() string {
	p := c.Proposal
	text := fmt.Sprintf("Axis %d will be powered, and move %s each way at %s", p.Axis, p.amount(p.nudge(), 0), p.amount(min(p.nudge()/2, p.demand.Speed.Amount), 1))
	if p.demand.Motor == device.DC {
		text += ", with low output and a tight error limit"
	}
	text += "."
	if p.Reference == nil {
		return text
	}
	way := "the whole travel"
	if p.demand.Rotary && !p.demand.Limits {
		way = "a full turn"
	}
	return text + fmt.Sprintf(" Then it runs to its reference switch at %s, which can be %s away.", p.amount(min(p.pace().search, p.demand.Approach.Amount), 1), way)
}

// Run reads the switches at rest, moves a little each way, has the user confirm
// direction and distance, and references. What it finds wrong is a *Fault.
func (c Check) Run(ctx context.Context) error {
	return c.try(ctx, func(t *trial) error {
		for _, step := range []func(context.Context) error{t.readSwitches, t.moveEachWay, t.reference} {
			if err := step(ctx); err != nil {
				return err
			}
		}
		return nil
	})
}

// Measure runs to both ends of an axis that has passed Run, if the proposal has a
// mode for it. It returns the entry with the travel that the limits should have.
func (c Check) Measure(ctx context.Context) (entry catalog.Entry, err error) {
	p := c.Proposal
	if p.Measure == nil {
		return p.Entry, fault.Inputf("the travel of a stage without two limit switches cannot be measured")
	}
	entry = p.Entry
	err = c.try(ctx, func(t *trial) error {
		t.step = TravelStep
		var homing device.Homing
		err := t.guarded(ctx, t.withinReach, func(ctx context.Context, watch func(device.Status)) (err error) {
			homing, err = t.trier.TryReference(ctx, p.Axis, p.Measure.Number, device.Care{}, watch)
			return err
		})
		if err == nil {
			entry, err = t.judgeTravel(p.length(homing.Travel))
		}
		return err
	})
	return entry, err
}

func (t *trial) judgeTravel(measured float64) (catalog.Entry, error) {
	const leastShare = 0.85 // of the stated travel; brake switches lie a little inside it
	p := t.Proposal
	stated, text := p.Entry.Travel, "The switches are "+p.amount(measured, 0)+" apart"
	switch {
	case measured == 0:
		return p.Entry, errors.New("the controller reports no travel after the run; type the travel in instead")
	case stated > 0 && (measured < leastShare*stated || measured > p.mostTravel()):
		return p.Entry, p.wrongPitch(stated/measured, fmt.Sprintf("%s by the controller's count, but the stage's travel is %s.", text, p.amount(stated, 0)))
	case stated > 0 && measured >= stated:
		t.done("%s, which covers the travel of %s.", text, p.amount(stated, 0))
		return p.Entry, nil
	}
	t.done("%s.", text)
	return p.Entry.With("travel", units.Decimals(math.Floor(measured*100)/100, 2), catalog.User)
}

// try leaves the motor off after a fault.
func (c Check) try(ctx context.Context, body func(*trial) error) error {
	trier, can := c.Controller.(device.Trier)
	if !can {
		return fault.Inputf("the %s cannot make the first-motion checks", c.Controller.Model().Name())
	}
	if err := c.Proposal.Err(); err != nil {
		return err
	}
	t := &trial{Check: c, trier: trier}
	err := body(t)
	if errors.Is(err, device.ErrNoOutput) {
		err = noRelease(err)
	}
	if found, is := errors.AsType[*Fault](err); is {
		found.Step = t.step
		return errors.Join(found, c.Controller.PowerOff(context.WithoutCancel(ctx), c.Proposal.Axis))
	}
	return err
}

func (t *trial) done(format string, args ...any) {
	t.tell(Result{Step: t.step, Text: fmt.Sprintf(format, args...)})
}

func (t *trial) skipped(text string) { t.tell(Result{Step: t.step, Skipped: true, Text: text}) }

func (t *trial) tell(result Result) {
	if t.Done != nil {
		t.Done(result)
	}
}

func (t *trial) ask(ctx context.Context, question Question) (Answer, error) {
	if t.Ask == nil {
		return Answer{Reply: Unsure}, nil
	}
	question.Step = t.step
	return t.Ask(ctx, question)
}

func (t *trial) see(now device.Status) {
	if t.last = now; t.Watch != nil {
		t.Watch(now)
	}
}

func (t *trial) look(ctx context.Context) error {
	statuses, err := t.Controller.Status(ctx, t.Proposal.Axis)
	if err == nil {
		t.see(statuses[0])
	}
	return err
}

// guard looks at a motion so far, and returns a reason to stop it, or nil.
type guard func(start, now device.Status) error

// guarded runs a motion until it ends or the guard objects.
func (t *trial) guarded(ctx context.Context, objection guard, motion func(context.Context, func(device.Status)) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var start *device.Status
	var objected error
	err := motion(ctx, func(now device.Status) {
		now.Referenced = t.last.Referenced && now.State != device.Referencing // it isn't read on the way
		if t.see(now); start == nil {
			start = &now
		}
		if objected == nil {
			if objected = objection(*start, now); objected != nil {
				cancel(objected)
			}
		}
	})
	if objected != nil && !errors.Is(err, device.ErrLine) {
		return objected
	}
	return err
}

func (t *trial) distance(start, now device.Status) float64 {
	return math.Abs(t.Proposal.length(now.Position - start.Position))
}

func (t *trial) withinReach(start, now device.Status) error {
	// At the end of a run the counter jumps to zero, which is no distance.
	zeroed := !now.State.InMotion() || t.distance(device.Status{}, now) < t.Proposal.nudge()
	if reach := t.Proposal.reach(); reach > 0 && !zeroed && t.distance(start, now) > reach {
		return t.Proposal.notFound(reach)
	}
	return nil
}

func (t *trial) reference(ctx context.Context) error {
	p := t.Proposal
	if t.step = ReferenceStep; p.Reference == nil {
		t.skipped("The stage has no switch to reference at.")
		return nil
	}
	if err := t.leaveCam(ctx); err != nil {
		return err
	}
	err := t.guarded(ctx, func(start, now device.Status) error {
		return errors.Join(t.rightSwitch(p.demand.Reference, start, now), t.withinReach(start, now))
	}, func(ctx context.Context, watch func(device.Status)) error {
		_, err := t.trier.TryReference(ctx, p.Axis, p.Reference.Number, p.searching(), watch)
		return err
	})
	if err != nil {
		return err
	}
	t.done("The %s switch was found, and is now zero.", endName(p.demand.Reference))
	return t.look(ctx)
}
