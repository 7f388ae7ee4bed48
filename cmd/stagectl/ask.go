package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"strings"

	"stagewright/internal/fault"
)

// confirm returns nil only after a clear yes.
func (a *app) confirm(ctx context.Context, question string) error {
	if a.yes {
		return nil
	}
	if !isTerminal(a.in) {
		return fault.Inputf("%s There is no terminal to ask on, so nothing was written; add --yes", question)
	}
	if !a.offer(ctx, question) {
		return errors.New("cancelled; nothing was written")
	}
	return nil
}

// attended reports whether there is someone to ask.
func (a *app) attended() bool { return !a.yes && isTerminal(a.in) }

// offer reports whether a question got a clear yes.
func (a *app) offer(ctx context.Context, question string) bool {
	answer, _ := a.prompt(ctx, question+" [y/N]")
	return strings.EqualFold(answer, "y") || strings.EqualFold(answer, "yes")
}

// prompt returns the next line that is typed.
func (a *app) prompt(ctx context.Context, question string) (string, error) {
	if a.answers == nil {
		a.answers = make(chan string)
		go func() {
			defer close(a.answers)
			for lines := bufio.NewScanner(a.in); lines.Scan(); {
				a.answers <- strings.TrimSpace(lines.Text())
			}
		}()
	}
	a.overwrite("")
	_, _ = fmt.Fprintf(a.log, "%s ", question)
	select {
	case answer, open := <-a.answers:
		if !open {
			return "", errors.New("cancelled")
		}
		return answer, nil
	case <-ctx.Done():
		return "", context.Cause(ctx)
	}
}
