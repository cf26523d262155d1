package ebmtcat;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

import org.omegat.core.data.ProjectProperties;
import org.omegat.util.Log;

/**
 * The engine of one project. It starts the process, and starts it again if it dies.
 *
 * Only translate() waits. Starting and writing happen on the courier thread, in the order asked for and outside the
 * lock, so a slow or hung process never holds up the Swing thread.
 */
final class Engine {
    private static final String PROTOCOL = "1";
    private static final int MOST_DEATHS_IN_A_ROW = 3;
    private static final String MISSING = "the engine is missing. Run: ebmt-cat plugin install omegat";

    private final ExecutorService courier = Executors.newSingleThreadExecutor(Child::daemon);
    // The courier's own: what a new process must be told, as OmegaT may not have saved the confirmed segments yet.
    private final List<String[]> history = new ArrayList<>();

    private Child child;
    private int deaths;
    private boolean closed;
    private int asked;
    private String[] question;
    private String state = ""; // what the pane says while it waits for an answer
    private boolean isAnswered;
    private CompletableFuture<String> answer = new CompletableFuture<>();

    Engine(ProjectProperties project) {
        tell("open", PROTOCOL, project.getSourceLanguage().toString(), project.getTargetLanguage().toString(),
                absolute(project.getTMRoot()), absolute(project.getGlossaryRoot()),
                absolute(project.getProjectInternal()));
    }

    void learn(String source, String target, String previous, String following) {
        tell("learn", source, target, previous, following);
    }

    /** Waits for the proposal, also while the memory is being learned. A newer question ends the wait with null. */
    String translate(String source, String previous, String following) {
        CompletableFuture<String> awaited = new CompletableFuture<>();
        synchronized (this) {
            if (closed) {
                return null;
            }
            answer.complete(null);
            answer = awaited;
            isAnswered = false;
            Pane.say(state);
            String[] message = {"translate", Integer.toString(++asked), source, previous, following};
            question = message;
            courier.execute(() -> deliver(message));
        }
        return awaited.join();
    }

    synchronized void close() {
        closed = true;
        courier.shutdownNow();
        answer.complete(null);
        if (child != null) {
            child.stop();
        }
        StatusLine.show(null);
        Pane.idle();
    }

    private synchronized void tell(String... message) {
        if (!closed) {
            courier.execute(() -> {
                deliver(message);
                history.add(message);
            });
        }
    }

    private void deliver(String[] message) {
        Child running = running();
        if (running != null && message != null) {
            running.send(message);
        }
    }

    /** The process, started and told the history if need be; null if there can be none. */
    private Child running() {
        synchronized (this) {
            if (closed || deaths >= MOST_DEATHS_IN_A_ROW) {
                answer.complete(null);
                return null;
            }
            if (child != null) {
                return child;
            }
        }
        Child started;
        try {
            started = new Child();
        } catch (IOException missing) {
            Log.log("ebmt-cat: " + missing.getMessage());
            giveUp(MISSING);
            return null;
        }
        synchronized (this) {
            if (closed) {
                started.stop();
                return null;
            }
            child = started;
            report("starting");
        }
        started.listen(this::heard, this::died);
        history.forEach(started::send);
        return started;
    }

    private synchronized void heard(String[] message) {
        if (closed) {
            return;
        }
        if (message[0].equals("status") && message.length >= 2) {
            report(message[1]);
        } else if (message[0].equals("answer") && message.length >= 4) {
            deaths = 0;
            if (message[1].equals(Integer.toString(asked))) {
                answer.complete(message[2].isEmpty() ? null : message[2]);
                StatusLine.show(message[3]);
                isAnswered = true;
                state = "";
                if (message.length >= 5) {
                    Pane.show(Child.decode(message[4]));
                } else {
                    Pane.say(message[3]);
                }
            }
        }
    }

    /** News of the engine does not take the active segment's proposal out of the pane. */
    private synchronized void report(String news) {
        StatusLine.show(news);
        state = news;
        if (!isAnswered) {
            Pane.say(news);
        }
    }

    private synchronized void died() {
        if (closed) {
            return;
        }
        child.stop();
        child = null;
        Log.log("ebmt-cat: the engine stopped");
        if (++deaths >= MOST_DEATHS_IN_A_ROW) {
            giveUp("the engine keeps stopping (see Help > Log). Run: ebmt-cat plugin install omegat,"
                    + " then reload the project");
        } else {
            String[] unanswered = answer.isDone() ? null : question;
            courier.execute(() -> deliver(unanswered));
        }
    }

    private synchronized void giveUp(String reason) {
        answer.complete(null);
        if (!closed) {
            report(reason);
        }
    }

    private static String absolute(String path) {
        return new File(path).getAbsolutePath();
    }
}
