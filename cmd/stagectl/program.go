package main

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/internal/standalone"
)

func (a *app) programCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "program", Short: "Load, start and step a stand-alone program of a PS 35 or PS 30", Args: cobra.NoArgs,
		Long: `A program comes as a hex listing from the maker's compiler: 32 hex digits to a line, with or
without a line number. The controller cannot be asked for its program, so a copy of each one that
you load is kept in the data folder.`,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	stop := a.stopCommand()
	stop.Short = "End the program, stop the axes, and wait until they stand"
	command.AddCommand(
		&cobra.Command{Use: "show FILE", Short: "Check a listing, and print it as it would be sent", Args: cobra.ExactArgs(1), RunE: a.showProgram},
		&cobra.Command{Use: "load FILE", Short: "Overwrite the stored program", Args: cobra.ExactArgs(1), RunE: a.withShelf(changing, loadProgram)},
		&cobra.Command{Use: "read", Short: "Print the program that was last loaded from here", Args: cobra.NoArgs, RunE: a.withShelf(looking, readProgram)},
		&cobra.Command{Use: "export FILE", Short: "Write that program to a file", Args: cobra.ExactArgs(1), RunE: a.withShelf(looking, exportProgram)},
		&cobra.Command{Use: "start", Short: "Start the program, which runs on by itself", Args: cobra.NoArgs, RunE: a.withShelf(changing, startProgram)},
		stop,
		&cobra.Command{Use: "step LINE", Short: "Run one line, and print the number of the next", Args: cobra.ExactArgs(1), RunE: a.withShelf(changing, stepProgram)},
		&cobra.Command{Use: "flags [N|N-M]…", Short: "Read flags (default " + standalone.UsualFlags + ")", RunE: a.withShelf(looking, readFlags)},
		&cobra.Command{Use: "set N=VALUE…", Short: "Set flags", Args: cobra.MinimumNArgs(1), RunE: a.withShelf(looking, setFlags)},
	)
	return command
}

func (a *app) withShelf(how access, body func(context.Context, session, standalone.Shelf, []string) error) func(*cobra.Command, []string) error {
	return a.connected(how, func(ctx context.Context, s session, args []string) error {
		shelf, err := standalone.Open(s.Controller, s.Folder)
		if err != nil {
			return err
		}
		return body(ctx, s, shelf, args)
	})
}

func (a *app) reportListing(listing standalone.Listing) error {
	var lines []map[string]any
	var text strings.Builder
	for _, line := range listing.Lines {
		lines = append(lines, map[string]any{"number": line.Number, "code": fmt.Sprintf("%X", line.Code[:])})
		fmt.Fprintf(&text, "%d=%X\n", line.Number, line.Code[:])
	}
	return a.report(map[string]any{"lines": lines}, text.String())
}

func (a *app) showProgram(_ *cobra.Command, args []string) error {
	listing, err := standalone.ReadFile(args[0])
	if err != nil {
		return err
	}
	return a.reportListing(listing)
}

func loadProgram(ctx context.Context, s session, shelf standalone.Shelf, args []string) error {
	listing, err := standalone.ReadFile(args[0])
	if err != nil {
		return err
	}
	latest, err := shelf.Latest()
	switch {
	case err != nil:
		return err
	case latest == nil:
		s.say("warning: the controller cannot be asked for the program that it holds, so no copy of that can be kept.")
	default:
		s.say("note: the program that was loaded from here on %s stays in %s. One that another tool has loaded since is lost.", latest.When.Format(time.DateOnly), latest.Path)
	}
	if err := s.confirm(ctx, fmt.Sprintf("Overwrite the lines %d to %d of the stored program?", listing.First(), listing.Last())); err != nil {
		return err
	}
	kept, err := shelf.Load(ctx, listing, s.progress("Loading"))
	if err != nil {
		return err
	}
	return s.report(map[string]any{"first": listing.First(), "last": listing.Last(), "copy": kept},
		fmt.Sprintf("Loaded %s. A copy is in %s.", count(len(listing.Lines), "line"), kept))
}

func readProgram(_ context.Context, s session, shelf standalone.Shelf, _ []string) error {
	listing, err := shelf.Loaded()
	if err != nil {
		return err
	}
	s.say("note: this is the copy of %s, as loaded from here. The controller cannot be asked.", listing.Name)
	return s.reportListing(listing)
}

func exportProgram(ctx context.Context, s session, shelf standalone.Shelf, args []string) error {
	listing, err := shelf.Loaded()
	if err != nil {
		return err
	}
	if _, err := os.Stat(args[0]); err == nil {
		if err := s.confirm(ctx, fmt.Sprintf("Replace %s?", args[0])); err != nil {
			return err
		}
	}
	if err := atomicfile.Write(args[0], []byte(listing.Text())); err != nil {
		return fault.Input(err)
	}
	return s.report(map[string]any{"file": args[0]}, fmt.Sprintf("Exported the copy of %s, as loaded from here, to %s.", listing.Name, args[0]))
}

func startProgram(ctx context.Context, s session, shelf standalone.Shelf, _ []string) error {
	if err := shelf.Start(ctx); err != nil {
		return err
	}
	return s.report(map[string]any{"started": true}, `Started. The program may power and move any axis, and runs on until it ends or you give "stagectl stop".`)
}

func stepProgram(ctx context.Context, s session, shelf standalone.Shelf, args []string) error {
	line, err := standalone.ParseNumber(args[0], "line")
	if err != nil {
		return err
	}
	next, err := shelf.Step(ctx, line)
	if err != nil {
		return err
	}
	return s.report(map[string]any{"line": line, "next": next}, fmt.Sprintf("Ran line %d. The next is %d.", line, next))
}

func readFlags(ctx context.Context, s session, shelf standalone.Shelf, args []string) error {
	numbers, err := standalone.ParseFlags(strings.Join(args, " "))
	if err != nil {
		return err
	}
	flags, err := shelf.Flags(ctx, numbers, s.progress("Reading"))
	if err != nil {
		return err
	}
	return s.reportFlags(flags)
}

func setFlags(ctx context.Context, s session, shelf standalone.Shelf, args []string) (err error) {
	flags := make([]standalone.Flag, len(args))
	for i, arg := range args {
		number, value, paired := strings.Cut(arg, "=")
		if !paired {
			return fault.Inputf("%q has no value; give a flag as N=VALUE, such as 38=50", arg)
		}
		if flags[i], err = standalone.ParseFlag(number, value); err != nil {
			return err
		}
	}
	for i, wanted := range flags {
		if flags[i], err = shelf.SetFlag(ctx, wanted); err != nil {
			return err
		}
		if flags[i] != wanted {
			s.say("warning: flag %d was set to %d but reads %d. Unless the running program has changed it, it was not taken.", wanted.Number, wanted.Value, flags[i].Value)
		}
	}
	return s.reportFlags(flags)
}

func (a *app) reportFlags(flags []standalone.Flag) error {
	rows := [][]string{{"Flag", "Value"}}
	for _, flag := range flags {
		rows = append(rows, []string{strconv.Itoa(flag.Number), strconv.FormatInt(flag.Value, 10)})
	}
	return a.report(map[string]any{"flags": flags}, columns("", rows))
}
