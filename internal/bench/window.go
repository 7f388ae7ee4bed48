//go:build linux

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// readings is what a scenario of gui/speed_linux_test.go reports, by name.
type readings map[string]float64

// play runs a scenario in a real window on a cable. The window stays until its process is ended.
func (b *bench) play(ctx context.Context, scenario, home, model string, c *cable) (*exec.Cmd, readings, error) {
	process, err := b.onScreen(ctx, "gui.test", home)
	if err != nil {
		return nil, nil, err
	}
	options, err := json.Marshal(map[string]string{"Scenario": scenario, "Profile": b.profile, "Port": c.port, "Model": model})
	if err != nil {
		return nil, nil, err
	}
	process.Env = append(process.Env, "STAGEWRIGHT_BENCH="+string(options))
	var complaints strings.Builder
	process.Stderr = &complaints
	said, err := process.StdoutPipe()
	if err == nil {
		err = process.Start()
	}
	if err != nil {
		return nil, nil, err
	}
	defer time.AfterFunc(3*time.Minute, func() { _ = process.Process.Kill() }).Stop() // a window that hangs
	var found readings
	if err := json.NewDecoder(said).Decode(&found); err != nil {
		end(process)
		return nil, nil, fmt.Errorf("the scenario %s reported nothing on the %s: %w\n%s", scenario, model, err, &complaints)
	}
	return process, found, nil
}

// medians plays a scenario in several windows, each on a PS 35 that answers at once.
func (b *bench) medians(ctx context.Context, scenario, home string) (readings, error) {
	all := map[string][]float64{}
	for range max(1, b.windows) {
		c, err := plugIn(ps35.id, nil, 0, 0)
		if err != nil {
			return nil, err
		}
		process, found, err := b.play(ctx, scenario, home, ps35.id, c)
		if err == nil {
			end(process)
		}
		if c.unplug(); err != nil {
			return nil, err
		}
		for name, value := range found {
			all[name] = append(all[name], value)
		}
	}
	found := readings{}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if found[name] = median(all[name]); b.verbose {
			fmt.Fprintf(os.Stderr, "%8.1f  %s\n", found[name], name)
		}
	}
	return found, nil
}

func (b *bench) pages(ctx context.Context) (figures []figure, err error) {
	home, err := b.folder()
	if err != nil {
		return nil, err
	}
	found, err := b.medians(ctx, "pages", home)
	if err != nil {
		return nil, err
	}
	for _, kind := range []string{"page, first visit", "page, later", "axis, first visit", "axis, later"} {
		slowest := ""
		for name, value := range found {
			if strings.HasPrefix(name, kind) && value > found[slowest] {
				slowest = name
			}
		}
		figures = append(figures, figure{"Slowest switch of " + slowest, found[slowest], found["frame"], "ms", "a frame without a change", under(100)})
	}
	return figures, nil
}

func (b *bench) updates(ctx context.Context) (figures []figure, err error) {
	for _, u := range allUnits {
		exchange, err := u.positionExchange()
		if err != nil {
			return nil, err
		}
		rate, err := b.updateRate(ctx, u)
		if err != nil {
			return nil, err
		}
		figures = append(figures, figure{"Position updates: " + u.name, rate, 1 / exchange.Seconds(), "/s", "what the line carries", atLeastTimes(0.4)})
	}
	return figures, nil
}

func (b *bench) updateRate(ctx context.Context, u unit) (float64, error) {
	home, err := b.folder()
	if err != nil {
		return 0, err
	}
	c, err := u.plugIn()
	if err != nil {
		return 0, err
	}
	defer c.unplug()
	if err := c.simulator.Attach(u.axes[0], longStage); err != nil {
		return 0, err
	}
	process, found, err := b.play(ctx, "updates", home, u.id, c)
	if err != nil {
		return 0, err
	}
	end(process)
	return found["updates"], nil
}

func (b *bench) starts(ctx context.Context) ([]figure, error) {
	const rounds = 5
	times, memory := map[string][]float64{}, map[string][]float64{}
	for round := range 1 + rounds { // the first fills the caches
		for _, name := range []string{"empty", "stagewright"} {
			process, took, err := b.show(ctx, name)
			if err != nil {
				return nil, err
			}
			time.Sleep(time.Second / 2)
			_, resident, err := usage(process)
			if end(process); err != nil {
				return nil, err
			}
			if round > 0 {
				times[name], memory[name] = append(times[name], ms(took)), append(memory[name], resident)
			}
		}
	}
	return []figure{
		{"Start to first frame", median(times["stagewright"]), median(times["empty"]), "ms", "an empty window", atMostTimes(1.5)},
		{"Memory after the start", median(memory["stagewright"]), median(memory["empty"]), "MB", "an empty window", atMostTimes(1.5)},
	}, nil
}

func (b *bench) idle(ctx context.Context) ([]figure, error) {
	empty, _, err := b.show(ctx, "empty")
	if err != nil {
		return nil, err
	}
	emptyShare, emptyMemory, err := watchAndEnd(empty)
	if err != nil {
		return nil, err
	}
	home, err := b.folder()
	if err != nil {
		return nil, err
	}
	c, err := ps35.plugIn()
	if err != nil {
		return nil, err
	}
	defer c.unplug()
	connected, _, err := b.play(ctx, "idle", home, ps35.id, c)
	if err != nil {
		return nil, err
	}
	share, memory, err := watchAndEnd(connected)
	return []figure{
		{"Connected and idle, of a core", share, emptyShare, "%", "an empty window", atMostAbove(5, "%")},
		{"Memory, connected", memory, emptyMemory, "MB", "an empty window", atMostTimes(1.5)},
	}, err
}

// watchAndEnd returns how many percent of a core a settled process takes, and its memory in MB.
func watchAndEnd(process *exec.Cmd) (percent, memory float64, err error) {
	const settling, span = time.Second, 6 * time.Second
	defer end(process)
	time.Sleep(settling)
	before, _, err := usage(process)
	if err != nil {
		return 0, 0, err
	}
	time.Sleep(span)
	after, memory, err := usage(process)
	return 100 * float64(after-before) / float64(span), memory, err
}
