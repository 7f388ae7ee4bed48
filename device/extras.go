package device

import "context"

// Keeper is a Model without a FRAM copy of its settings.
type Keeper interface {
	// Keeping says in a few sentences how the controller keeps its settings.
	Keeping() string
}

// Warner is a Controller that can have something to say on connecting. Asking changes nothing.
type Warner interface {
	Warnings(ctx context.Context) ([]string, error)
}

// SwitchReader is a Controller that can read its own DIP switches.
type SwitchReader interface {
	// ReadSwitches returns each bank by its name in package dip: switch 1 first, 1 for ON.
	ReadSwitches(ctx context.Context, axis Axis) (map[string]string, error)
}

// PowerUp is a plan to store an axis's set-up as the commands that run at power-up.
type PowerUp struct {
	Sequence int    // the number that it is stored under
	New      string // its commands
	Old      string // what that number holds now; "" if it is empty
	// Replaces says in a sentence what runs at power-up now, and will not afterwards.
	Replaces string
}

// PowerUpStore is a Controller whose settings last only as a stored sequence.
type PowerUpStore interface {
	// PlanPowerUp changes nothing.
	PlanPowerUp(ctx context.Context, axis Axis) (PowerUp, error)
	// StorePowerUp stores the plan, checks it, and chooses it for the power-up. It refuses one that is out of date.
	StorePowerUp(ctx context.Context, axis Axis, plan PowerUp) error
}
