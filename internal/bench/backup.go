//go:build linux

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"stagewright/paramset"
)

func (b *bench) backups(ctx context.Context) (figures []figure, err error) {
	var counts, detected []figure
	for _, u := range allUnits {
		needed, err := u.needed(u)
		if err != nil {
			return nil, err
		}
		limit, err := u.limit(needed)
		if err != nil {
			return nil, err
		}
		timeGoal, countGoal := atMostTimes(1.15), goal{}
		if u.id == ps35.id {
			timeGoal, countGoal = atMostTimes(1.10), atMost(200)
		}
		named, commands, err := b.export(ctx, u, "--model", u.id)
		if err != nil {
			return nil, err
		}
		found, _, err := b.export(ctx, u)
		if err != nil {
			return nil, err
		}
		figures = append(figures, figure{"Backup with `--model`: " + u.name, named.Seconds(), limit.Seconds(), "s", "the line's limit", timeGoal})
		detected = append(detected, figure{"Backup, model detected: " + u.name, found.Seconds(), limit.Seconds(), "s", "the line's limit", timeGoal})
		counts = append(counts, figure{"Commands with `--model`: " + u.name, float64(commands), float64(len(needed)), "", "needed", countGoal})
	}
	return slices.Concat(figures, detected, counts), nil
}

// export runs the whole process, and returns its time and the commands that the controller got.
func (b *bench) export(ctx context.Context, u unit, flags ...string) (took time.Duration, commands int, err error) {
	home, err := b.folder()
	if err != nil {
		return 0, 0, err
	}
	c, err := u.plugIn()
	if err != nil {
		return 0, 0, err
	}
	defer c.unplug()
	file := filepath.Join(home, "backup.toml")
	process := exec.CommandContext(ctx, b.program("stagectl"), append([]string{"export", file, "--port", c.port}, flags...)...)
	process.Env = append(os.Environ(), "STAGEWRIGHT_HOME="+home)
	start := time.Now()
	said, err := process.CombinedOutput()
	if took = time.Since(start); err != nil {
		return 0, 0, fmt.Errorf("%v: %w: %s", process, err, said)
	}
	set, err := paramset.ReadFile(file, nil)
	if err != nil {
		return 0, 0, err
	}
	if missing := set.Missing(); len(missing) > 0 || len(set.Sections) <= len(u.axes) {
		return 0, 0, fmt.Errorf("the backup of the %s is not whole: it has the sections %v, and lacks %v", u.name, set.Axes(), missing)
	}
	_, commands = c.traffic()
	return took, commands, nil
}
