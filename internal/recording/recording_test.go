package recording

import (
	"math"
	"testing"
	"time"
)

func at(milliseconds int) time.Time { return time.UnixMilli(int64(milliseconds)) }

func TestAnHourIsKeptInBoundedMemoryHoweverFastReadingsCome(t *testing.T) {
	log := Log{Span: Longest}
	room := 0
	for ms := 0; ms <= 3*3600_000; ms += 10 {
		log.AddPosition(at(ms), float64(ms), false)
		log.AddLag(at(ms), 1)
		room = max(room, cap(log.Position)+cap(log.Speed)+cap(log.Lag))
	}
	for _, c := range []Channel{log.Position, log.Speed, log.Lag} {
		if kept := c.Last().At - c[0].At; kept < time.Hour || kept > time.Hour+time.Second || c.Last().At != 3*time.Hour {
			t.Errorf("it keeps %v, up to %v", kept, c.Last().At)
		}
	}
	if bytes := 16 * room; bytes > 12e6 { // 3 channels of 50 samples a second take 8.64 MB, and append adds a quarter
		t.Errorf("it grew to %d bytes", bytes)
	}
}

func TestSpeedComesFromPositionsButNotFromAJumpOfTheCounter(t *testing.T) {
	log := Log{Span: time.Minute}
	for i, step := range []struct {
		counts  float64
		travels bool
		speed   float64
	}{{0, false, 0}, {100, true, 1000}, {300, true, 1500}, {600, true, 2000}, {1000, true, 3000}, {0, false, 0}, {-50, true, -500}} {
		if log.AddPosition(at(100*i), step.counts, step.travels); math.Abs(log.Speed.Last().Value-step.speed) > 1e-9 {
			t.Errorf("step %d has the speed %v, want %v", i, log.Speed.Last().Value, step.speed)
		}
	}
}

func TestSilenceIsAGapAndLowersTheRate(t *testing.T) {
	log := Log{Span: time.Minute}
	for _, ms := range []int{0, 100, 9800, 9900, 10_000} {
		log.AddPosition(at(ms), 5, false)
	}
	if len(log.Position) != 6 || !math.IsNaN(log.Position[2].Value) {
		t.Errorf("got %v", log.Position)
	}
	if lately, overall := log.Position.Rate(time.Second), log.Position.Rate(time.Minute); lately != 10 || overall != 0.4 {
		t.Errorf("the rates are %v and %v", lately, overall)
	}
}
