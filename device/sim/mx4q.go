package sim

import (
	"time"

	"stagewright/device/sim/internal/mx4q"
)

func init() {
	// A unit acknowledges within 5 ms.
	models = append(models, model{"mx4q", 4 * time.Millisecond, func(addresses []int) (firmware, error) {
		return mx4q.NewBus(addresses)
	}})
}
