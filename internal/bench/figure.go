//go:build linux

package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"stagewright/internal/units"
)

// figure is one row of the table.
type figure struct {
	measure         string
	value, baseline float64
	unit            string
	against         string // what the baseline is
	goal            goal
}

// goal is what a figure should reach. The zero value is none.
type goal struct {
	text  string
	holds func(value, baseline float64) bool
}

func atMostTimes(factor float64) goal {
	return goal{fmt.Sprintf("≤ %g x", factor), func(value, baseline float64) bool { return value <= factor*baseline }}
}

func atLeastTimes(factor float64) goal {
	return goal{fmt.Sprintf("≥ %g x", factor), func(value, baseline float64) bool { return value >= factor*baseline }}
}

func atMostAbove(margin float64, unit string) goal {
	return goal{fmt.Sprintf("≤ %g %s more", margin, unit), func(value, baseline float64) bool { return value <= baseline+margin }}
}

func atMost(limit float64) goal {
	return goal{fmt.Sprintf("≤ %g", limit), func(value, _ float64) bool { return value <= limit }}
}

func under(milliseconds float64) goal {
	return goal{fmt.Sprintf("< %g ms", milliseconds), func(value, _ float64) bool { return value < milliseconds }}
}

func table(figures []figure) string {
	var out strings.Builder
	out.WriteString("| Measure | Figure | Baseline | Ratio | Goal | Met |\n|---|--:|---|--:|---|---|\n")
	for _, f := range figures {
		amount := func(value float64) string {
			return strings.TrimSpace(units.Number(units.Significant(value, 3)) + " " + f.unit)
		}
		ratio, met := "", ""
		if f.baseline > 0 {
			ratio = fmt.Sprintf("%.2f", f.value/f.baseline)
		}
		if f.goal.holds != nil {
			met = map[bool]string{true: "yes", false: "**no**"}[f.goal.holds(f.value, f.baseline)]
		}
		fmt.Fprintf(&out, "| %s | %s | %s, %s | %s | %s | %s |\n", f.measure, amount(f.value), amount(f.baseline), f.against, ratio, f.goal.text, met)
	}
	return out.String()
}

func median[T cmp.Ordered](values []T) T { return slices.Sorted(slices.Values(values))[len(values)/2] }

func ms(d time.Duration) float64 { return d.Seconds() * 1000 }

// A clock tells the time since some start.
type clock func() time.Duration

var begun = time.Now()

func wallClock() time.Duration { return time.Since(begun) }

// processorClock counts all threads. For work that waits for nothing, it is the time on an idle machine, or more.
func processorClock() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &now) // every Linux has this clock
	return time.Duration(now.Nano())
}

// timed returns the median time of some runs, in ms.
func timed(now clock, runs int, work func() error) (float64, error) {
	times := make([]time.Duration, runs)
	for i := range times {
		start := now()
		if err := work(); err != nil {
			return 0, err
		}
		times[i] = now() - start
	}
	return ms(median(times)), nil
}
