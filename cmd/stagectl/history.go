package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/paramset"
)

type changedResult struct {
	Where string `json:"where"`
	Name  string `json:"name"`
	Old   string `json:"old"`
	New   string `json:"new"`
}

type backupResult struct {
	ID         string          `json:"id"`
	Time       time.Time       `json:"time"`
	Controller string          `json:"controller"`
	Cause      string          `json:"cause"`
	Name       string          `json:"name"`
	CutOff     bool            `json:"cut_off"`
	File       string          `json:"file"`
	Changes    []changedResult `json:"changes"`
}

func (s session) backupResult(b paramset.Backup) backupResult {
	result := backupResult{
		ID: b.ID, Time: b.Time, Cause: b.Cause, Name: b.Name, CutOff: b.CutOff, File: b.Path, Changes: []changedResult{},
		Controller: strings.TrimSpace(s.Controller.Model().Name() + " " + s.Controller.Identity().Serial),
	}
	for _, change := range b.Changes() {
		result.Changes = append(result.Changes, changedResult(change))
	}
	return result
}

func backupRow(b paramset.Backup) []string {
	cause, name := b.Cause, ""
	if b.CutOff {
		cause += ", cut off"
	}
	if b.Name != "" {
		name = fmt.Sprintf("%q", b.Name)
	}
	return []string{b.ID, b.Time.Local().Format(time.DateTime), cause, name, b.Summary()}
}

func (a *app) historyCommand() *cobra.Command {
	var name, out string
	command := &cobra.Command{
		Use: "history [ID]", Short: "List the automatic backups, or show, name or export one", Args: cobra.MaximumNArgs(1),
		Long:    "A backup is taken before every write. Each line gives its ID, and what the write after it changed.\nA named backup is never pruned, and its name works as an ID.",
		Example: "  stagectl --port sim:ps35 history\n  stagectl --port sim:ps35 history 3fa9c2 --name 'worked in May' --export may.toml",
	}
	command.RunE = a.connected(looking, func(_ context.Context, s session, args []string) error {
		renames := command.Flags().Changed("name")
		if len(args) == 0 && (renames || out != "") {
			return fault.Inputf("--name and --export need the ID of a backup; \"stagectl history\" lists them")
		}
		if len(args) == 0 {
			return s.listHistory()
		}
		backup, err := s.FindBackup(args[0])
		if err == nil && out != "" {
			err = exportBackup(backup, out)
		}
		if err == nil && renames {
			backup, err = backup.Rename(name)
		}
		if err != nil {
			return err
		}
		var rows [][]string
		for _, change := range backup.Changes() {
			rows = append(rows, []string{change.Where, change.Name, change.Old, "→ " + change.New})
		}
		return a.report(s.backupResult(backup), columns("", [][]string{backupRow(backup)[:4]})+columns("  ", rows)+"File: "+backup.Path)
	})
	command.Flags().StringVar(&name, "name", "", `name the backup; "" takes its name away`)
	command.Flags().StringVar(&out, "export", "", "write the backup to this .toml or .owd file")
	return command
}

func exportBackup(backup paramset.Backup, path string) error {
	set, err := paramset.ReadFile(backup.Path, nil)
	if err != nil {
		return err
	}
	return set.WriteFile(path)
}

func (s session) listHistory() error {
	backups, err := s.Backups()
	if err != nil {
		return err
	}
	results, rows := []backupResult{}, [][]string{}
	for _, backup := range backups {
		results, rows = append(results, s.backupResult(backup)), append(rows, backupRow(backup))
	}
	if len(backups) == 0 {
		s.say("note: no write to this controller is on record.")
	}
	return s.report(map[string]any{"entries": results}, columns("", rows))
}

func addLineFlag(command *cobra.Command, line *bool) {
	command.Flags().BoolVar(line, "line-settings", false, "take the line's settings over as well, such as TERM and COMEND")
}

func (a *app) undoCommand() *cobra.Command {
	var dryRun, save bool
	command := &cobra.Command{
		Use: "undo", Short: "Return to the state before the last write, finished or not", Args: cobra.NoArgs,
		Long: "An undo is a write itself, so a second one takes it back. To go further, use history and restore.\nWith --axis, it undoes the last write to that axis.",
		RunE: func(command *cobra.Command, args []string) error {
			return a.connected(writing(dryRun), func(ctx context.Context, s session, _ []string) error {
				plan, err := s.PlanUndo(ctx, s.progress("Reading"), s.axesOr(nil)...)
				if err != nil {
					return err
				}
				return s.carryOut(ctx, plan, save, dryRun)
			})(command, args)
		},
	}
	addDryRunFlag(command, &dryRun)
	addSaveFlag(command, &save)
	return command
}

func (a *app) restoreCommand() *cobra.Command {
	var dryRun, save, line bool
	command := &cobra.Command{
		Use: "restore ID", Short: "Return to a backup of the history", Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			return a.connected(writing(dryRun), func(ctx context.Context, s session, _ []string) error {
				backup, err := s.FindBackup(args[0])
				if err != nil {
					return err
				}
				plan, err := s.PlanRestore(ctx, backup, s.progress("Reading"), s.axesOr(nil)...)
				if err != nil {
					return err
				}
				if line {
					plan = plan.WithLine()
				}
				return s.carryOut(ctx, plan, save, dryRun)
			})(command, args)
		},
	}
	addDryRunFlag(command, &dryRun)
	addSaveFlag(command, &save)
	addLineFlag(command, &line)
	return command
}

// read takes a snapshot, and says if it differs from how the controller was left.
func (s session) read(ctx context.Context, axes []device.Axis) (*paramset.Set, error) {
	set, err := s.Snapshot(ctx, axes, s.progress("Reading"))
	if err == nil {
		s.notice(ctx, set)
	}
	return set, err
}

func (s session) notice(ctx context.Context, now *paramset.Set) {
	if loans, err := s.connection.Unreturned(ctx); err != nil || len(loans) > 0 {
		return // those differ too, and have been reported
	}
	switch backup, err := s.Notice(now); {
	case err != nil:
		s.say("warning: the controller differs from how Stagewright left it, and that could not be put on record: %v", err)
	case backup != nil:
		s.say("warning: the controller differs from how Stagewright left it: %s. \"stagectl restore %s\" brings the old values back.", backup.Summary(), backup.ID)
	}
}
