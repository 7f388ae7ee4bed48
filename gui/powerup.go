package gui

import (
	"context"

	"stagewright/device"
	"stagewright/paramset"
)

// offerPowerUp shows the sequence that would hold an axis's set-up, and what it would replace.
func (w *window) offerPowerUp(axis device.Axis) {
	store := w.session.Controller.(device.PowerUpStore)
	w.start(tr("Reading the sequences"), func(ctx context.Context, _ paramset.Progress) (func(), error) {
		plan, err := store.PlanPowerUp(ctx, axis)
		if err != nil {
			return nil, err
		}
		return func() {
			old := plan.Old
			if old == "" {
				old = tr("Nothing")
			}
			w.ask(tr("Start axis %d with this set-up?", axis), column(gap,
				field(tr("Sequence %d holds now", plan.Sequence), verbatim(old).in(inkMuted).wrapped()),
				field(tr("It will hold, and run at every power-up"), verbatim(plan.New).bold().wrapped()),
				smallCallout(toneInfo, translate(plan.Replaces))),
				w.button(tr("Store it"), func() { w.storePowerUp(axis, plan) }))
		}, nil
	})
}

func (w *window) storePowerUp(axis device.Axis, plan device.PowerUp) {
	s := w.session
	w.closePanel()
	w.start(tr("Storing the power-up sequence"), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		backup, err := s.StorePowerUp(ctx, axis, plan, progress)
		catchUp := s.readAgain([]device.Axis{axis}, backup != "")
		return func() {
			catchUp()
			if err == nil {
				w.tell(toneDone, tr("Axis %d starts with this set-up from now on.", axis))
			}
		}, err
	})
}
