package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"stagewright/device"
)

// keeping is how a controller's settings are made to last.
type keeping struct {
	place string // where "save" puts them; "" if every write lasts by itself
	fram  bool
}

func (s session) keeping() keeping {
	switch s.Controller.(type) {
	case device.FRAM:
		return keeping{"to FRAM", true}
	case device.PowerUpStore:
		return keeping{place: "as the power-up sequence"}
	}
	return keeping{}
}

// outcome ends a sentence on a write.
func (k keeping) outcome(saved bool) string {
	switch {
	case k.place == "":
		return "."
	case saved:
		return ", and saved " + k.place + "."
	}
	return "; not saved " + k.place + "."
}

// keep makes the axes' settings last. It asks only where it can show what would be replaced.
func (s session) keep(ctx context.Context, axes []device.Axis) (saved bool, err error) {
	switch store := s.Controller.(type) {
	case device.FRAM:
		return true, s.Save(ctx, axes)
	case device.PowerUpStore:
		for _, axis := range axes {
			if axis == device.Global {
				continue
			}
			if err := s.storePowerUp(ctx, store, axis); err != nil {
				return false, err
			}
		}
		return true, nil
	}
	if keeper, is := s.Controller.Model().(device.Keeper); is {
		s.say("note: there is nothing to save. %s", keeper.Keeping())
	}
	return false, nil
}

func (s session) storePowerUp(ctx context.Context, store device.PowerUpStore, axis device.Axis) error {
	plan, err := store.PlanPowerUp(ctx, axis)
	if err != nil {
		return err
	}
	old := "is empty"
	if plan.Old != "" {
		old = "holds " + plan.Old
	}
	s.say("%s: sequence %d %s, and becomes %s\n%s", axisTitle(axis), plan.Sequence, old, plan.New, plan.Replaces)
	if err := s.confirm(ctx, "Store it, and run it at every power-up?"); err != nil {
		return err
	}
	backup, err := s.StorePowerUp(ctx, axis, plan, s.progress("Storing"))
	s.sayBackup(backup)
	return err
}

func (a *app) saveCommand() *cobra.Command {
	return &cobra.Command{
		Use: "save", Short: "Make the settings last: copy them to FRAM, or store the power-up sequence", Args: cobra.NoArgs,
		Long: `On a PS 35 or PS 30, the battery keeps every write. The FRAM holds a second copy, which
"load" brings back. Saving replaces that copy (SAVEAXPA, SAVEGLOB).
A PWX forgets its settings, so they are stored as its power-up sequence. You see what that replaces.
The SMS 60 and the MA4Q/MD4Q keep every write, and have nothing to save.`,
		RunE: a.connected(changing, func(ctx context.Context, s session, _ []string) error {
			how := s.keeping()
			if how.fram {
				if err := a.confirm(ctx, fmt.Sprintf("Replace the FRAM copy of %s with the live values?", s.scopeText())); err != nil {
					return err
				}
			}
			saved, err := s.keep(ctx, s.axesOr(s.Everything()))
			if err != nil {
				return err
			}
			text := "The controller has kept every write."
			if saved {
				text = fmt.Sprintf("Saved %s %s.", s.scopeText(), how.place)
			}
			return a.report(map[string]any{"saved": saved, "axes": s.axesOr(s.Controller.Identity().Axes), "controller": !a.axisGiven}, text)
		}),
	}
}
