//go:build linux

package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/paramset"
)

func (b *bench) sizes(ctx context.Context) (figures []figure, err error) {
	const entries, backups = 5000, 10_000
	usual, err := b.atSize(ctx, entries/10, backups/10)
	if err != nil {
		return nil, err
	}
	large, err := b.atSize(ctx, entries, backups)
	if err != nil {
		return nil, err
	}
	linear := atMostTimes(10)
	for _, row := range []struct {
		name, measure string
		goal          goal
	}{
		{"load", "5,000 catalog entries: loading them, processor time", linear},
		{"catalog", "5,000 catalog entries: the page, until it is filled", linear},
		{"key", "5,000 catalog entries: the slowest key of a search", under(100)},
		{"backups", "10,000 history entries: the Backups page, until it is filled", linear},
		{"write", "10,000 history entries: a write with its backup", linear},
	} {
		figures = append(figures, figure{row.measure, large[row.name], usual[row.name], "ms", "a tenth of them", row.goal})
	}
	return figures, nil
}

func (b *bench) atSize(ctx context.Context, entries, backups int) (readings, error) {
	home, err := b.folder()
	if err != nil {
		return nil, err
	}
	if err := fillCatalog(home, entries); err != nil {
		return nil, err
	}
	write, err := writeAmong(ctx, home, backups)
	if err != nil {
		return nil, err
	}
	found, err := b.medians(ctx, "size", home)
	if err != nil {
		return nil, err
	}
	found["write"] = write
	found["load"], err = timed(processorClock, 5, func() error {
		if loaded := catalog.Load(home); len(loaded.Entries) < entries {
			return errors.Join(append(loaded.Skipped, errors.New("the catalog lacks entries"))...)
		}
		return nil
	})
	return found, err
}

// fillCatalog gives the user numbered copies of the built-in entries.
func fillCatalog(home string, count int) error {
	known := catalog.Load(home)
	for i, entry := range known.Entries {
		entry.Name += " no. NUMBER"
		stored, err := known.Store(entry, false)
		if err != nil {
			return err
		}
		text, err := os.ReadFile(stored.Path)
		for n := i; n < count && err == nil; n += len(known.Entries) {
			number := fmt.Sprint(n)
			err = os.WriteFile(filepath.Join(filepath.Dir(stored.Path), number+".toml"), bytes.Replace(text, []byte("NUMBER"), []byte(number), 1), 0o600)
		}
		if err = errors.Join(err, os.Remove(stored.Path)); err != nil {
			return err
		}
	}
	return nil
}

// writeAmong gives a PS 35 a history, and returns the time in ms of a write on a line that takes none.
func writeAmong(ctx context.Context, home string, backups int) (took float64, err error) {
	c, err := plugIn(ps35.id, nil, 0, 0)
	if err != nil {
		return 0, err
	}
	defer c.unplug()
	connection, err := connect.Open(ctx, connect.Options{Port: c.port, Model: ps35.id, Home: home})
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, connection.Close()) }()
	bench, speed := paramset.Bench{Controller: connection.Controller, Folder: connection.Folder}, 10_000
	var outcome paramset.Outcome
	write := func() error {
		speed++
		plan, err := bench.PlanEdits(ctx, map[device.Axis][]paramset.Edit{1: {{Name: "PVEL", Text: fmt.Sprint(speed)}}}, nil)
		if err == nil {
			outcome, err = bench.Apply(ctx, plan, false, nil)
		}
		return err
	}
	if err := write(); err != nil {
		return 0, err
	}
	if err := copyBackup(outcome.Backup, backups-1); err != nil {
		return 0, err
	}
	if listed, err := bench.Backups(); err != nil || len(listed) != backups {
		return 0, errors.Join(err, fmt.Errorf("the history has %d entries, not %d", len(listed), backups))
	}
	return timed(wallClock, 5, write)
}

// copyBackup dates the copies so closely that none is old enough to be pruned.
func copyBackup(path string, copies int) error {
	for _, extension := range []string{".toml", ".note"} {
		text, err := os.ReadFile(strings.TrimSuffix(path, ".toml") + extension)
		when := time.Now().UTC().Truncate(24 * time.Hour)
		for i := 0; i < copies && err == nil; i++ {
			when = when.Add(-10 * time.Minute)
			err = os.WriteFile(filepath.Join(filepath.Dir(path), when.Format("2006-01-02T150405.000Z")+"_edit"+extension), text, 0o600)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
