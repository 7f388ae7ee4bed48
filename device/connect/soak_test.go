package connect

import (
	"flag"
	"math/rand/v2"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"stagewright/device"
)

// The quick tests run a short stretch of the soak; "make soak" sets these.
var (
	soakExchanges = flag.Int64("soak.exchanges", 10_000, "exchanges under faults, for all models together")
	soakPolling   = flag.Duration("soak.polling", time.Minute, "simulated time for which each model is polled")
	soakSeed      = flag.Uint64("soak.seed", 1, "chooses the actions and the faults")
	soakLog       = flag.Int("soak.log", 40, "messages that a failure shows")
)

// soakEach runs a test for each model, in simulated time.
func soakEach(t *testing.T, test func(*soak)) {
	for i, model := range Models() {
		t.Run(model.ID(), func(t *testing.T) {
			defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
			synctest.Test(t, func(t *testing.T) {
				s := newSoak(t, model, rand.New(rand.NewPCG(*soakSeed, uint64(i))))
				defer s.disconnect()
				test(s)
			})
		})
	}
}

func heapInUse() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the first only retires the pools
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// markHeap returns what checks that the heap has not grown since. Until
// the Traffic is full it grows by design, so a short run checks nothing.
func (s *soak) markHeap() (expectFlat func()) {
	const slack = 512 << 10 // the Traffic drops a tenth at a time
	before, full := heapInUse(), s.exchanges.Load() >= mostChunks
	return func() {
		now := heapInUse()
		s.t.Logf("heap: %.2f MB at half-time, %.2f MB at the end", float64(before)/1e6, float64(now)/1e6)
		if full && now > before+slack {
			s.t.Errorf("the heap has grown by %d bytes", now-before)
		}
	}
}

func TestSoakUnderFaults(t *testing.T) {
	soakEach(t, func(s *soak) {
		share, start := *soakExchanges/int64(len(Models())), time.Now()
		runUntil := func(exchanges int64) {
			for s.exchanges.Load() < exchanges && !s.t.Failed() {
				s.round()
			}
		}
		runUntil(share / 2)
		expectFlat := s.markHeap()
		runUntil(share)
		expectFlat()
		s.t.Logf("%d exchanges in %v: %+v", s.exchanges.Load(), time.Since(start).Round(time.Minute), s.tally)
		if s.tally.faults == 0 || s.tally.confirmed == 0 {
			s.t.Error("the soak has shown nothing: it needs faults, and writes that get through")
		}
	})
}

// TestSoakOfPolling polls as the window does, on one connection. Replies come split, and now and then late.
func TestSoakOfPolling(t *testing.T) {
	const pause, roundsPerSweep = 200 * time.Millisecond, 4
	soakEach(t, func(s *soak) {
		s.connect(usbWeather)
		axes, follow := s.Controller.Identity().Axes, s.traffic.Follow(s.model)
		positions, polls, failed, messages := map[device.Axis]device.Counts{}, 0, 0, 0
		pollHalf := func() {
			for start := time.Now(); time.Since(start) < *soakPolling/2; time.Sleep(pause) {
				asked := axes[:1]
				if polls++; polls%roundsPerSweep == 0 {
					asked = axes
					messages += len(follow())
				}
				statuses, err := s.Controller.Status(s.t.Context(), asked...)
				if err != nil {
					failed++
				}
				for _, status := range statuses {
					if was, known := positions[status.Axis]; known && was != status.Position || status.State.InMotion() {
						s.t.Fatalf("poll %d: %+v, but it has stood at %d", polls, status, was)
					}
					positions[status.Axis] = status.Position
				}
			}
		}
		pollHalf()
		expectFlat, goroutines := s.markHeap(), runtime.NumGoroutine()
		pollHalf()
		expectFlat()
		s.t.Logf("%d polls, %d of them failed; %d exchanges, %d messages, %d faults", polls, failed, s.exchanges.Load(), messages, s.cable.Injected())
		if now := runtime.NumGoroutine(); now > goroutines+1 || failed > polls/100 { // one may be a timer's
			s.t.Errorf("%d goroutines have become %d, and %d of %d polls failed", goroutines, now, failed, polls)
		}
		s.audit(true)
	})
}
