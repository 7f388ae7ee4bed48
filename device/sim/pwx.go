package sim

import (
	"time"

	"stagewright/device/sim/internal/pwx"
)

func init() {
	// The manual gives no command time. This is what the shortest command takes at 9600 baud.
	models = append(models, model{"pwx", 2 * time.Millisecond, func(addresses []int) (firmware, error) {
		chain, err := pwx.New(addresses)
		if err != nil {
			return nil, err
		}
		return chain, nil
	}})
}
