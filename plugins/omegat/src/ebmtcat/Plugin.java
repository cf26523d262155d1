package ebmtcat;

import java.util.Objects;

import org.omegat.core.Core;
import org.omegat.core.CoreEvents;
import org.omegat.core.data.IProject;
import org.omegat.core.data.SourceTextEntry;
import org.omegat.core.events.IApplicationEventListener;
import org.omegat.core.events.IEntryEventListener;

/**
 * The entry point. Keeps one engine for the open project, and tells it of each segment that the translator changes.
 *
 * One jar serves OmegaT 3.6 to 6.x, so the plugin uses Java 8, none of OmegaT's bundled libraries but the one for
 * its panes, and only those parts of OmegaT's API that all these versions have.
 */
public final class Plugin implements IApplicationEventListener, IEntryEventListener {
    static final Plugin INSTANCE = new Plugin();

    private Translator translator; // stays null in console mode, where nobody asks for translations
    private IProject project;
    private Engine engine;
    private SourceTextEntry active;
    private String translationOnEntry;

    private Plugin() {
    }

    public static void loadPlugins() {
        Core.registerMachineTranslationClass(Translator.class);
        // Plugins load before OmegaT builds its panes, and listeners run in the order of registration. So the engine
        // hears of a confirmed segment before it is asked about the next one, and our pane exists before the layout.
        CoreEvents.registerApplicationEventListener(INSTANCE);
        CoreEvents.registerEntryEventListener(INSTANCE);
        CoreEvents.registerProjectChangeListener(change -> INSTANCE.followProject());
    }

    public static void unloadPlugins() {
        INSTANCE.attach(null);
        INSTANCE.followProject();
    }

    synchronized void attach(Translator created) {
        translator = created;
    }

    /** The proposal for a segment, or null. Waits for the engine, so it is not for the Swing thread. */
    String propose(String source) {
        Engine asked;
        String previous = null;
        String following = null;
        synchronized (this) {
            followProject();
            asked = engine;
            if (active != null && source.equals(active.getSrcText())) {
                previous = active.getKey().prev;
                following = active.getKey().next;
            }
        }
        return asked == null ? null : asked.translate(source, previous, following);
    }

    @Override
    public synchronized void onApplicationStartup() {
        if (translator != null) {
            Pane.install();
        }
    }

    @Override
    public void onApplicationShutdown() {
    }

    @Override
    public void onNewFile(String name) {
    }

    /** No event says "confirmed": a segment counts as such when it is left with another translation than it had. */
    @Override
    public synchronized void onEntryActivated(SourceTextEntry entry) {
        followProject();
        if (engine == null) {
            return;
        }
        if (active != null) {
            String translation = translationOf(active);
            if (translation != null && !Objects.equals(translation, translationOnEntry)) {
                engine.learn(active.getSrcText(), translation, active.getKey().prev, active.getKey().next);
            }
        }
        active = entry;
        translationOnEntry = entry == null ? null : translationOf(entry);
    }

    private String translationOf(SourceTextEntry entry) {
        return project.getTranslationInfo(entry).translation;
    }

    /** Events arrive late, so this looks at which project is open now instead of trusting what they say. */
    private synchronized void followProject() {
        IProject open = translator != null && translator.isEnabled() ? Core.getProject() : null;
        if (open != null && !open.isProjectLoaded()) {
            open = null;
        }
        if (open == project) {
            return;
        }
        if (engine != null) {
            engine.close();
        }
        project = open;
        active = null;
        engine = open == null ? null : new Engine(open.getProjectProperties());
    }
}
