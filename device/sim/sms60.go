package sim

import (
	"time"

	"stagewright/device/sim/internal/sms60"
)

func init() {
	// The manual gives 30 to 70 ms for a command.
	models = append(models, model{"sms60", 50 * time.Millisecond, func(axes []int) (firmware, error) {
		return sms60.New(axes)
	}})
}
