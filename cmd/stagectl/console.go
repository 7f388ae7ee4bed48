package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"stagewright/device"
	"stagewright/internal/lexicon"
)

func (a *app) sendCommand() *cobra.Command {
	return &cobra.Command{
		Use: "send LINE", Short: "Send one raw command, unchecked", Args: cobra.ExactArgs(1),
		Long:    "Send one raw command with the line end that the controller expects, and print its reply.\nNothing checks that it is safe. One that may change a setting is backed up first.",
		Example: "  stagectl --port sim:ps35 send '?PVEL1'",
		RunE: a.connected(direct, func(ctx context.Context, s session, args []string) error {
			reply, backup, err := s.Send(ctx, args[0], s.progress("Backing up"))
			if err != nil {
				return err
			}
			a.sayBackup(backup)
			return a.report(map[string]any{"command": args[0], "reply": reply}, reply)
		}),
	}
}

func (a *app) terminalCommand() *cobra.Command {
	return &cobra.Command{
		Use: "terminal", Short: "Type raw commands, with history, completion and help", Args: cobra.NoArgs,
		Long: `Each line is framed for the controller and sent as by "send". Tab completes a command, the arrow keys
bring earlier lines back, and "help TEXT" explains the commands that start with TEXT. Ctrl-C or Ctrl-D stops
the axes and ends. Without a terminal it sends the lines of standard input, and ends at the first error.`,
		RunE: a.connected(changing, func(ctx context.Context, s session, _ []string) error {
			if keyboard, isFile := a.in.(*os.File); isFile && isTerminal(a.in) && !a.json {
				return s.converse(ctx, keyboard)
			}
			return s.sendLines(ctx)
		}),
	}
}

// sendLines sends what a script pipes in.
func (s session) sendLines(ctx context.Context) error {
	exchanges := []map[string]string{}
	lines := bufio.NewScanner(s.in)
	for lines.Scan() {
		line := strings.TrimSpace(lines.Text())
		if line == "" {
			continue
		}
		if loses := lexicon.Loses(s.Controller.Model(), line); loses != "" && !s.yes {
			return fmt.Errorf("%s was not sent, nor any line after it. %s Add --yes to allow that", line, loses)
		}
		reply, backup, err := s.Send(ctx, line, nil)
		if err != nil {
			return fmt.Errorf("%s: %w", line, err)
		}
		s.sayBackup(backup)
		if exchanges = append(exchanges, map[string]string{"command": line, "reply": reply}); !s.json { // at once, since a later line may fail
			if err := s.report(nil, reply); err != nil {
				return err
			}
		}
	}
	if err := lines.Err(); err != nil {
		return err
	}
	return s.report(map[string]any{"exchanges": exchanges}, "")
}

// console is a terminal with line editing.
type console struct {
	session
	editor   *term.Terminal
	commands []device.Command
}

func (s session) converse(ctx context.Context, keyboard *os.File) error {
	state, err := term.MakeRaw(int(keyboard.Fd()))
	if err != nil {
		return err
	}
	defer func() { _ = term.Restore(int(keyboard.Fd()), state) }()
	c := console{s, term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{keyboard, s.out}, "> "), lexicon.Of(s.Controller.Model())}
	if width, height, err := term.GetSize(int(keyboard.Fd())); err == nil && width > 0 {
		_ = c.editor.SetSize(width, height)
	}
	c.editor.AutoCompleteCallback = func(line string, at int, key rune) (string, int, bool) {
		completed := lexicon.Complete(c.commands, line)
		return completed, len(completed), key == '\t' && at == len(line)
	}
	c.print("%s. Nothing checks that a command is safe. Tab completes, \"help\" explains, Ctrl-C stops and ends.", s.Controller.Model().Name())
	for {
		line, err := c.readLine(ctx)
		if err != nil {
			return c.stopWhatMoves(context.WithoutCancel(ctx))
		}
		if err := c.answer(ctx, line); errors.Is(err, device.ErrLine) {
			return err
		} else if err != nil {
			c.print("error: %v", err)
		}
	}
}

func (c console) print(format string, args ...any) {
	_, _ = fmt.Fprintf(c.editor, format+"\n", args...)
}

// readLine also ends on a signal.
func (c console) readLine(ctx context.Context) (string, error) {
	type typed struct {
		line string
		err  error
	}
	read := make(chan typed, 1)
	go func() {
		line, err := c.editor.ReadLine()
		read <- typed{strings.TrimSpace(line), err}
	}()
	select {
	case t := <-read:
		return t.line, t.err
	case <-ctx.Done():
		return "", context.Cause(ctx)
	}
}

func (c console) answer(ctx context.Context, line string) error {
	if topic, asks := strings.CutPrefix(strings.ToLower(line)+" ", "help "); asks {
		var rows [][]string
		for _, command := range lexicon.Candidates(c.commands, strings.TrimSpace(topic)) {
			rows = append(rows, []string{command.Syntax, command.Help})
		}
		c.print("%s", strings.TrimRight(columns("", rows), "\n"))
		return nil
	}
	if line == "" {
		return nil
	}
	if loses := lexicon.Loses(c.Controller.Model(), line); loses != "" && !c.yes {
		c.print("%s A backup is taken first. Go on? [y/N]", loses)
		if answer, _ := c.readLine(ctx); !strings.EqualFold(answer, "y") {
			return errors.New("it was not sent")
		}
	}
	reply, _, err := c.Send(ctx, line, nil)
	if reply != "" {
		c.print("%s", reply)
	}
	return err
}

func (c console) stopWhatMoves(ctx context.Context) error {
	statuses, err := c.Controller.Status(ctx, c.Controller.Identity().Axes...)
	if err == nil && !slices.ContainsFunc(statuses, func(s device.Status) bool { return s.State.InMotion() }) {
		return nil
	}
	return c.Controller.Stop(ctx)
}
