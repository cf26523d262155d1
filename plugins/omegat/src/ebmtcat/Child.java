package ebmtcat;

import java.io.BufferedReader;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UnsupportedEncodingException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Properties;
import java.util.StringJoiner;
import java.util.function.Consumer;

import org.omegat.util.Log;
import org.omegat.util.StaticUtils;

/**
 * One run of the engine's process, and the lines exchanged with it: tab-separated fields, each URL-encoded.
 *
 * The process ends when its input closes, so it cannot outlive OmegaT. ebmt_cat/omegat/pipe.py is the other side.
 */
final class Child {
    private final Process process;

    /** Starts the engine that `ebmt-cat plugin install omegat` recorded. */
    Child() throws IOException {
        File folder = new File(StaticUtils.getConfigDir());
        Properties settings = new Properties();
        try (InputStream stream = new FileInputStream(new File(folder, "ebmt-cat.properties"))) {
            settings.load(stream);
        } catch (IllegalArgumentException malformed) {
            throw new IOException("ebmt-cat.properties is damaged", malformed);
        }
        // -P keeps Python from importing anything out of the working folder.
        ProcessBuilder builder = new ProcessBuilder(settings.getProperty("python", ""), "-P", "-m", "ebmt_cat",
                "plugin", "run", "omegat");
        if (settings.containsKey("pythonpath")) {
            builder.environment().put("PYTHONPATH", settings.getProperty("pythonpath"));
        }
        process = builder.directory(folder).start();
    }

    /** Hands each message to the listener, on a thread of its own, and then reports the end of the process. */
    void listen(Consumer<String[]> listener, Runnable ended) {
        inBackground(() -> readLines(process.getErrorStream(), line -> Log.log("ebmt-cat: " + line)));
        inBackground(() -> {
            readLines(process.getInputStream(), line -> listener.accept(decode(line)));
            ended.run();
        });
    }

    /** May block while the process is busy. */
    void send(String... fields) {
        try {
            StringJoiner line = new StringJoiner("\t", "", "\n");
            for (String field : fields) {
                line.add(field == null ? "" : URLEncoder.encode(field, "UTF-8"));
            }
            process.getOutputStream().write(line.toString().getBytes(StandardCharsets.US_ASCII));
            process.getOutputStream().flush();
        } catch (IOException dead) {
            stop(); // the listening thread reports it
        }
    }

    /** The engine holds nothing that is not also in the project, so it need not be asked first. */
    void stop() {
        inBackground(process::destroy);
    }

    static String[] decode(String line) {
        String[] fields = line.split("\t", -1);
        try {
            for (int i = 0; i < fields.length; i++) {
                fields[i] = URLDecoder.decode(fields[i], "UTF-8");
            }
            return fields;
        } catch (UnsupportedEncodingException | IllegalArgumentException notAMessage) {
            return new String[] {""};
        }
    }

    private static void readLines(InputStream stream, Consumer<String> consumer) {
        try (BufferedReader reader = new BufferedReader(new InputStreamReader(stream, StandardCharsets.UTF_8))) {
            for (String line = reader.readLine(); line != null; line = reader.readLine()) {
                consumer.accept(line);
            }
        } catch (IOException closed) {
            // Stopping the process closes its streams, which is the same as their end.
        }
    }

    private static void inBackground(Runnable work) {
        daemon(work).start();
    }

    static Thread daemon(Runnable work) {
        Thread thread = new Thread(work, "ebmt-cat");
        thread.setDaemon(true);
        return thread;
    }
}
