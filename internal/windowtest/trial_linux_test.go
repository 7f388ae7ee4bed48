package windowtest

import (
	"fmt"
	"sync/atomic"
	"testing"
	"time"
)

// stalls counts the times that the machine has kept this process waiting. The simulator
// is silent meanwhile, and after half a second the driver rightly gives a motion up.
var stalls atomic.Int64

func countStalls() {
	const tick, tooLong = 20 * time.Millisecond, 400 * time.Millisecond
	for before := time.Now(); ; {
		time.Sleep(tick)
		now := time.Now()
		if now.Sub(before) > tooLong {
			stalls.Add(1)
		}
		before = now
	}
}

// trial is a test whose failure may be excused, so that it is tried again.
type trial struct {
	*testing.T
	excused func() bool
}

func (t trial) Fatal(args ...any) {
	t.Helper()
	if t.excused() {
		t.Skip(append([]any{"the machine has stalled, so this counts for nothing:"}, args...)...)
	}
	t.T.Fatal(args...)
}

func (t trial) Fatalf(format string, args ...any) {
	t.Helper()
	t.Fatal(fmt.Sprintf(format, args...))
}

// try runs a test beside the others. It starts afresh only after a failure with a stall, and the last try always counts.
func try(t *testing.T, test func(trial)) {
	if testing.Short() {
		t.Skip("it needs a real window")
	}
	t.Parallel()
	if _, err := built(); err != nil {
		t.Fatal(err)
	}
	const most = 3
	for n, again := 1, true; again; n++ {
		again = false
		t.Run(fmt.Sprint("try ", n), func(t *testing.T) {
			defer func() { again = t.Skipped() }()
			before := stalls.Load()
			test(trial{t, func() bool { return n < most && stalls.Load() > before }})
		})
	}
}

// run runs a subtest in the user's window. After a failure its state is unknown, so the trial ends.
func (u *user) run(name string, test func()) {
	outer, skipped := u.t, false
	passed := outer.Run(name, func(t *testing.T) {
		defer func() { skipped = t.Skipped() }()
		u.t.T = t
		test()
	})
	switch u.t = outer; {
	case !passed:
		outer.FailNow()
	case skipped:
		outer.SkipNow()
	}
}
